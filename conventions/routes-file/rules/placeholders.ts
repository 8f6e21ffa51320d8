import { suggest } from '../../../support/suggest.js'
import { NAME_CHARACTERS, PARAMETER_NAME } from '../../router/patterns/syntax.js'

export const KEYED_SOURCES: readonly string[] = ['query', 'header', 'cookie', 'body', 'env', 'url']
export const PLAIN_SOURCES: readonly string[] = ['method', 'contentType']
export const URL_PARTS: readonly string[] = ['scheme', 'host', 'port', 'path', 'query']

/** One value of a request, which a rule can test or fill in: `query.page`, `method`. */
export interface RequestValue {
  source: string
  /** Empty for a plain source. */
  key: string
}

/** Refers to the path parameter `name`, or else to the request value `source`. */
export interface Placeholder {
  name: string
  source: RequestValue | undefined
}

/** Literal text, or a placeholder. */
export type Piece = string | Placeholder

export const PLACEHOLDER_NAME = String.raw`${PARAMETER_NAME}(?:\.[${NAME_CHARACTERS}.[\]-]+)?`
/** `{id}` or `{query.page}`. Other braces, such as those of JSON, are text. */
const PLACEHOLDER = new RegExp(String.raw`\{(${PLACEHOLDER_NAME})\}`, 'gu')

/** The source of that name and key, if there is one. */
export function sourceNamed(source: string, key: string): RequestValue | undefined {
  if (PLAIN_SOURCES.includes(source)) return key === '' ? { source, key } : undefined
  if (!KEYED_SOURCES.includes(source) || key === '') return undefined
  if (source === 'url' && !URL_PARTS.includes(key)) return undefined
  return { source, key: source === 'header' ? key.toLowerCase() : key }
}

export function placeholderNamed(name: string): Placeholder {
  const [source = '', ...keys] = name.split('.')
  return { name, source: sourceNamed(source, keys.join('.')) }
}

export function parsePieces(text: string): Piece[] {
  // Splitting leaves each captured name at an odd index.
  const pieces = text.split(PLACEHOLDER).map((part, index) => (index % 2 === 1 ? placeholderNamed(part) : part))
  return pieces.filter((piece) => piece !== '')
}

export function placeholdersIn(pieces: Piece[]): Placeholder[] {
  return pieces.filter((piece) => typeof piece !== 'string')
}

/** The fix for an unknown placeholder. */
export function suggestPlaceholder(name: string, parameters: string[]): string {
  const key = name.split('.').slice(1).join('.')
  const keyed = KEYED_SOURCES.filter((source) => sourceNamed(source, key)).map((source) => `${source}.${key}`)
  const known = [...parameters, ...PLAIN_SOURCES, ...keyed, ...URL_PARTS.map((part) => `url.${part}`)]
  const usage = 'Write it as in {id}, {query.page} or {url.path}. In a redirect, a backslash makes ":" or "*" text.'
  return suggest(name, known, usage)
}
