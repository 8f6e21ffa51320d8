import { show, type Dictionary } from '../../../support/values.js'
import { isPresent, isTextual } from './fill.js'

/** Unlike `encodeURIComponent` alone, it is safe in an attribute with either kind of quote. */
export function encodeComponent(text: string): string {
  return encodeURIComponent(text.replace(/\p{Cs}/gu, '\uFFFD')).replaceAll("'", '%27')
}

/** A query string with its `?`, or an empty string. Lists and objects are encoded as validation reads them. */
export function queryString(fields: Dictionary): string {
  const pairs = Object.entries(fields).flatMap(([key, value]) => pairsOf(key, value))
  return pairs.length > 0 ? `?${pairs.join('&')}` : ''
}

function pairsOf(key: string, value: unknown): string[] {
  if (!isPresent(value)) return []
  if (isTextual(value)) {
    const text = value instanceof Date ? value.toISOString() : String(value)
    return [`${encodeComponent(key)}=${encodeComponent(text)}`]
  }
  if (typeof value !== 'object') throw new TypeError(`"${key}" is ${show(value)}, which a URL's query cannot hold.`)
  const isFlatList = Array.isArray(value) && value.every((item) => !isPresent(item) || isTextual(item))
  return Object.entries(value!).flatMap(([inner, item]) => pairsOf(isFlatList ? key : `${key}[${inner}]`, item))
}
