export const KEYED_SOURCES: readonly string[] = ['query', 'header', 'cookie', 'body', 'env', 'url']
export const PLAIN_SOURCES: readonly string[] = ['method', 'contentType']
export const URL_PARTS: readonly string[] = ['scheme', 'host', 'port', 'path', 'query']

/** One value of a request, which a rule can test or fill in: `query.page`, `method`. */
export interface Source {
  source: string
  /** Empty for a plain source. */
  key: string
}

/** The source of that name and key, if there is one. */
export function sourceNamed(source: string, key: string): Source | undefined {
  if (PLAIN_SOURCES.includes(source)) return key === '' ? { source, key } : undefined
  if (!KEYED_SOURCES.includes(source) || key === '') return undefined
  if (source === 'url' && !URL_PARTS.includes(key)) return undefined
  return { source, key: source === 'header' ? key.toLowerCase() : key }
}
