import type { Match } from './tree.js'

/** The strings of `ctx.params`. `label` is the request's subdomain. */
export function paramsOf({ entry, values }: Match, label: string | undefined): Record<string, string> {
  const { slots, route } = entry
  const params: Record<string, string> = {}
  for (const name in route.defaults) params[name] = route.defaults[name]!
  if (label !== undefined && route.subdomain?.kind === 'parameter') params[route.subdomain.name] = label
  for (let index = 0; index < slots.length; index++) {
    const value = values[index]!
    const { name } = slots[index]!
    if (typeof value === 'string') params[name] = value
    else if (value.length > 0 || !Object.hasOwn(params, name)) params[name] = value.join('/')
  }
  return params
}
