/** The request's functions that are found only when they are called, so that `{% if asset %}` asks about the data. */
const HELPER_NAMES = ['asset', 'sentValue', 'errorFor'] as const

export type HelperName = (typeof HELPER_NAMES)[number]
export type Helper = (...args: unknown[]) => unknown

export interface HelperSource {
  helper(name: HelperName): Helper
}

export function isHelperName(name: string): name is HelperName {
  return HELPER_NAMES.includes(name as HelperName)
}
