/** A request's target, parsed once. Nothing else reads the URL's text to choose a route. */
export interface Target {
  /** Each decoded once. An empty one matches nothing. */
  segments: string[]
  finalSlash: boolean
  /** As it was sent. */
  path: string
  /** As it was sent, with its `?`, or empty. */
  search: string
}

const SLASH = 47
const ABSOLUTE = /^[a-z][a-z\d+.-]*:\/\/[^/?#]*/i

/** Gives a target, or the reason why the request is malformed. */
export function parseTarget(url: string): Target | string {
  if (url.charCodeAt(0) !== SLASH) {
    const origin = ABSOLUTE.exec(url)?.[0]
    if (!origin) return 'The URL must start with a slash.'
    url = url.slice(origin.length)
    if (url.charCodeAt(0) !== SLASH) url = `/${url}`
  }
  const hash = url.indexOf('#')
  if (hash !== -1) url = url.slice(0, hash)
  const question = url.indexOf('?')
  const path = question === -1 ? url : url.slice(0, question)
  const encoded = path.includes('%')
  const segments: string[] = []
  let start = 1
  while (start < path.length) {
    const slash = path.indexOf('/', start)
    const end = slash === -1 ? path.length : slash
    const segment = encoded ? decodeSegment(path.slice(start, end)) : path.slice(start, end)
    if (segment === undefined) return 'The URL has a bad percent-encoding or a NUL.'
    if (segment.length <= 2 && (segment === '.' || segment === '..')) return 'The URL has a "." or ".." segment.'
    segments.push(segment)
    start = end + 1
  }
  const finalSlash = start === path.length && start > 1
  return { segments, finalSlash, path, search: question === -1 ? '' : url.slice(question) }
}

function decodeSegment(text: string): string | undefined {
  try {
    const decoded = decodeURIComponent(text)
    return decoded.includes('\0') ? undefined : decoded
  } catch {
    return undefined
  }
}

export function hasExtension(segment: string | undefined): boolean {
  return segment !== undefined && /.\.[a-z\d]*[a-z][a-z\d]*$/i.test(segment.slice(-16))
}

/** Whether the URL of these segments ends in a slash, under the `trailingSlash` setting. */
export function wantsFinalSlash(segments: readonly string[], trailingSlash: boolean): boolean {
  return trailingSlash && segments.length > 0 && !hasExtension(segments.at(-1))
}
