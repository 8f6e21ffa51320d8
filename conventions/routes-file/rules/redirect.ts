import { escapeFix, PARAMETER_NAME, PatternError, scanParameter } from '../../router/patterns/syntax.js'
import {
  parsePieces,
  PLACEHOLDER_NAME,
  placeholderNamed,
  placeholdersIn,
  type Piece,
  type Placeholder,
} from './placeholders.js'

/** A part of a path that is left out when one of its own placeholders is empty. */
interface Section {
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
  /** Its host is written literally, so it may lead to another site. */
  mayLeave: boolean
}

const SCHEME = String.raw`(?:[a-z][a-z\d+.-]*|\{url\.scheme\}):`
const HOST = String.raw`(?:\[[\da-f:.]+\])?(?:(?!\{url\.path\})[^/?#[])*`
const ORIGIN = new RegExp(`^(?<scheme>${SCHEME})?(?://(?<host>${HOST}))?`, 'i')
const BARE_PARAMETER = new RegExp(`:(${PARAMETER_NAME})`, 'gu')
const BRACED_NAME = new RegExp(PLACEHOLDER_NAME, 'uy')
/** Any other "?" starts the query. */
const OPTIONAL_MARK = /^\?(?=[/?#\]]|$)/

/** Throws a `PatternError`. */
export function parseDestination(to: string): RedirectTarget {
  if (to === '') throw new PatternError('It is empty.', 'Give a path, such as "/", or a whole URL.')
  const found = ORIGIN.exec(to)!
  const { scheme = '', host } = found.groups!
  const hostPieces = parseHost(host ?? '')
  const { path, end } = parsePath(to, found[0].length)
  // With no host, as in `mailto:`, the path decides where it leads.
  const address = host === undefined ? flatten(path) : hostPieces
  return {
    origin: [...parsePieces(scheme), ...(host === undefined ? [] : ['//', ...hostPieces])],
    path,
    tail: parsePieces(to.slice(end)),
    hasHost: host !== undefined,
    isRooted: found[0] === '' && /^\[*\//.test(to),
    mayLeave: found[0] !== '' && address.length > 0 && placeholdersIn(address).length === 0,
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
  while (end < to.length && to[end] !== '?' && to[end] !== '#') {
    const placeholder = readPlaceholder(to, end)
    if (placeholder) {
      path.push(...placeholder.pieces)
      end = placeholder.end
      continue
    }
    const isEscaped = to[end] === '\\' && end + 1 < to.length
    if (isEscaped) end++
    const text = String.fromCodePoint(to.codePointAt(end)!)
    if (isEscaped || !'[]{}'.includes(text)) path.push(text)
    else if (text === '[') {
      enclosing.push(path)
      path = []
    } else if (text === ']' && enclosing.length > 0) path = [...enclosing.pop()!, { optional: path }]
    else {
      const fix = `Write a placeholder as in {id}. ${escapeFix(text)}`
      throw new PatternError(`This "${text}" is not part of a placeholder or a section.`, fix, end)
    }
    end += text.length
  }
  if (enclosing.length > 0) throw new PatternError('A "[" is never closed.', 'Add a "]".')
  return { path, end }
}

/** The placeholder at `start`, with the slash or dot before it. A constraint copied from the pattern is ignored. */
function readPlaceholder(to: string, start: number): { pieces: PathPiece[]; end: number } | undefined {
  const lead = to[start] === '/' || to[start] === '.' ? to[start] : ''
  if (!/[:*{]/.test(to.charAt(start + lead.length))) return undefined
  const written = scanParameter(to, start + lead.length, BRACED_NAME)
  if (written instanceof PatternError) return undefined
  const isOptional = OPTIONAL_MARK.test(to.slice(written.end))
  const end = written.end + Number(isOptional)
  // An empty last segment takes its slash with it: `/docs/*rest` becomes `/docs`.
  const isLastSegment = lead === '/' && /^(?:[?#]|$)/.test(to.slice(end))
  const pieces = [lead, placeholderNamed(written.name)]
  return { pieces: isOptional || isLastSegment ? [{ optional: pieces }] : pieces, end }
}
