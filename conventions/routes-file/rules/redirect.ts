import { PatternError } from '../../router/patterns/parse.js'
import {
  PARAMETER_NAME,
  parsePieces,
  PLACEHOLDER_NAME,
  placeholderNamed,
  placeholdersIn,
  type Piece,
  type Placeholder,
} from './placeholders.js'

/** A part of a path that is left out when one of its own placeholders is empty. */
export interface Section {
  optional: PathPiece[]
}

export type PathPiece = Piece | Section

/** Where a rule redirects to. It is split before it is filled, so that no value can move a boundary. */
export interface RedirectTarget {
  /** The scheme and the host. Empty for a URL inside the app. */
  origin: Piece[]
  path: PathPiece[]
  /** The query and the hash. */
  tail: Piece[]
  hasHost: boolean
  /** Its path starts at the app's root. */
  isRooted: boolean
  /** The app wrote out where it leads, so that may be another site. */
  mayLeave: boolean
}

const SCHEME = String.raw`(?:[a-z][a-z\d+.-]*|\{url\.scheme\}):`
const HOST = String.raw`(?:\[[\da-f:.]+\])?(?:(?!\{url\.path\})[^/?#[])*`
const ORIGIN = new RegExp(`^(?<scheme>${SCHEME})?(?://(?<host>${HOST}))?`, 'i')
const BARE_PARAMETER = new RegExp(`:(${PARAMETER_NAME})`, 'gu')

// A constraint means nothing here, but may have been copied with the route's pattern.
const BRACED = String.raw`\{(?<braced>${PLACEHOLDER_NAME})(?::(?:[^{}]|\{[^{}]*\})+)?\}`
const BARE = `[:*](?<bare>${PARAMETER_NAME})`
// Any other "?" starts the query.
const OPTIONAL_MARK = String.raw`(?<optional>\?(?=[/?#\]]|$))?`
const PATH_TOKEN = new RegExp(
  String.raw`\\(?<escaped>.)|(?<lead>[/.]?)(?:${BRACED}|${BARE})${OPTIONAL_MARK}|[^?#]`,
  'gsuy',
)

/** Throws a `PatternError`. */
export function parseDestination(to: string): RedirectTarget {
  if (to === '') throw new PatternError('It is empty.', 'Give a path, such as "/", or a whole URL.')
  const found = ORIGIN.exec(to)!
  const { scheme = '', host } = found.groups!
  const hostPieces = parseHost(host ?? '')
  const { path, end } = parsePath(to, found[0].length)
  // With no host, as in `mailto:`, the path says where it leads.
  const location = host === undefined ? flatten(path) : hostPieces
  return {
    origin: [...parsePieces(scheme), ...(host === undefined ? [] : ['//', ...hostPieces])],
    path,
    tail: parsePieces(to.slice(end)),
    hasHost: host !== undefined,
    isRooted: found[0] === '' && /^\[*\//.test(to),
    mayLeave: found[0] !== '' && location.length > 0 && placeholdersIn(location).length === 0,
  }
}

export function placeholdersOfDestination({ origin, path, tail }: RedirectTarget): Placeholder[] {
  return placeholdersIn([...origin, ...flatten(path), ...tail])
}

export function isSection(piece: PathPiece): piece is Section {
  return typeof piece !== 'string' && 'optional' in piece
}

function flatten(path: PathPiece[]): Piece[] {
  return path.flatMap((piece) => (isSection(piece) ? flatten(piece.optional) : [piece]))
}

function parseHost(host: string): Piece[] {
  const isIPv6 = host.startsWith('[')
  return parsePieces(isIPv6 ? host : host.replace(BARE_PARAMETER, '{$1}'))
}

/** Reads from `start` up to the query or the hash. */
function parsePath(to: string, start: number): { path: PathPiece[]; end: number } {
  const enclosing: PathPiece[][] = []
  let path: PathPiece[] = []
  let end = start
  for (const { 0: text, groups } of to.slice(start).matchAll(PATH_TOKEN)) {
    const { escaped, lead = '', braced, bare, optional } = groups!
    const name = braced ?? bare
    if (name !== undefined) {
      // An empty last segment takes its slash with it: `/docs/*rest` gives `/docs`.
      const isLastSegment = lead === '/' && /^(?:[?#]|$)/.test(to.slice(end + text.length))
      const pieces = [lead, placeholderNamed(name)]
      path.push(...(optional || isLastSegment ? [{ optional: pieces }] : pieces))
    } else if (text === '[') {
      enclosing.push(path)
      path = []
    } else if (text === ']' && enclosing.length > 0) {
      path = [...enclosing.pop()!, { optional: path }]
    } else if (']{}'.includes(text)) {
      const fix = `Write a placeholder as in {id}. For the character itself, put a backslash before "${text}".`
      throw new PatternError(`This "${text}" is not part of a placeholder or a section.`, fix, end)
    } else path.push(escaped ?? text)
    end += text.length
  }
  if (enclosing.length > 0) throw new PatternError('A "[" is never closed.', 'Add a "]".')
  return { path, end }
}
