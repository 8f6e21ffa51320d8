import { suggest } from '../../support/suggest.js'
import { KEYED_SOURCES, PLAIN_SOURCES, sourceNamed, URL_PARTS, type Source } from './sources.js'

/** Stands for a parameter of the path, or else for its `source`. */
export interface Placeholder {
  name: string
  source: Source | undefined
}

/** Text as the app wrote it, or a place for a request's value. */
export type Piece = string | Placeholder

export const PARAMETER_NAME = String.raw`[\p{L}_$][\p{L}\p{N}_$]*`
export const PLACEHOLDER_NAME = String.raw`${PARAMETER_NAME}(?:\.[\p{L}\p{N}_$.[\]-]+)?`
/** `{id}` or `{query.page}`. Other braces, such as those of JSON, are text. */
export const PLACEHOLDER = new RegExp(String.raw`\{(${PLACEHOLDER_NAME})\}`, 'gu')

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

/** The fix for a placeholder that stands for nothing. */
export function suggestPlaceholder(name: string, parameters: string[]): string {
  const key = name.split('.').slice(1).join('.')
  const keyed = KEYED_SOURCES.filter((source) => sourceNamed(source, key)).map((source) => `${source}.${key}`)
  const known = [...parameters, ...PLAIN_SOURCES, ...keyed, ...URL_PARTS.map((part) => `url.${part}`)]
  const usage = 'Write it as in {id}, {query.page} or {url.path}. In a redirect, a backslash makes ":" or "*" text.'
  return suggest(name, known, usage)
}
