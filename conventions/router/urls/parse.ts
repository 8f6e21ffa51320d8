/** A request's URL, parsed once. Nothing else reads the URL's text to choose a route. */
export interface ParsedUrl {
  /** Each decoded once. An empty one matches nothing. */
  segments: string[]
  hasTrailingSlash: boolean
  /** As it was sent. */
  path: string
  /** As it was sent, with its `?`, or empty. */
  search: string
}

// The build inlines these. It would turn plain constants into variables, read anew for each character.
const enum Code {
  Hash = 35,
  Percent = 37,
  Slash = 47,
  QuestionMark = 63,
}

const ABSOLUTE = /^[a-z][a-z\d+.-]*:\/\/[^/?#]*/i

/** Returns the parsed URL, or why it is malformed. It makes one pass, since every request pays for it. */
export function parseUrl(url: string): ParsedUrl | string {
  if (url.charCodeAt(0) !== Code.Slash) return parseAbsolute(url)
  const segments: string[] = []
  let start = 1
  let end = 1
  let encoded = false
  for (; ; end++) {
    const code = end < url.length ? url.charCodeAt(end) : Code.QuestionMark
    if (code > Code.QuestionMark) continue
    if (code === Code.Percent) encoded = true
    if (code !== Code.Slash && code !== Code.QuestionMark && code !== Code.Hash) continue
    if (code !== Code.Slash && end === start) break
    const segment = encoded ? decodeSegment(url.slice(start, end)) : url.slice(start, end)
    if (segment === undefined) return 'The URL has a bad percent-encoding or a NUL.'
    if (segment.length <= 2 && (segment === '.' || segment === '..')) return 'The URL has a "." or ".." segment.'
    segments.push(segment)
    if (code !== Code.Slash) break
    start = end + 1
  }
  const hasTrailingSlash = end === start && end > 1
  if (end === url.length) return { segments, hasTrailingSlash, path: url, search: '' }
  return { segments, hasTrailingSlash, path: url.slice(0, end), search: url.slice(end).split('#', 1)[0]! }
}

function parseAbsolute(url: string): ParsedUrl | string {
  const origin = ABSOLUTE.exec(url)?.[0]
  if (!origin) return 'The URL must start with a slash.'
  const rest = url.slice(origin.length)
  return parseUrl(rest.startsWith('/') ? rest : `/${rest}`)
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
export function wantsTrailingSlash(segments: readonly string[], trailingSlash: boolean): boolean {
  return trailingSlash && segments.length > 0 && !hasExtension(segments.at(-1))
}
