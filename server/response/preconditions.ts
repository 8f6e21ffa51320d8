// Conditional and range requests for a file, as sections 13 and 14 of RFC 9110 have them.
import type { IncomingHttpHeaders } from 'node:http'

export interface Validators {
  etag: string
  /** In milliseconds, to the whole second. */
  modified: number
}

export const CONDITIONAL_HEADERS = [
  'if-match',
  'if-none-match',
  'if-modified-since',
  'if-unmodified-since',
  'if-range',
  'range',
]

const ENTITY_TAG = /(?:W\/)?"[^"]*"|[^\s,]+/g
/** The three forms of an HTTP date. `Date.parse` alone reads almost anything, and the last as local time. */
const HTTP_DATE = /^[A-Z][a-z]+(?:, \d\d[ -][A-Z][a-z]{2}[ -]\d+ [\d:]{8} GMT| [A-Z][a-z]{2} [ \d]\d [\d:]{8} \d{4})$/

/** `NaN` if it is no date, with which every comparison is false. */
export function parseHttpDate(text: string | undefined): number {
  if (text === undefined || !HTTP_DATE.test(text)) return NaN
  return Date.parse(text.endsWith('GMT') ? text : `${text} GMT`)
}

function isStrongMatch(tag: string, etag: string): boolean {
  return tag === etag && !etag.startsWith('W/')
}

function isWeakMatch(tag: string, etag: string): boolean {
  return tag.replace(/^W\//, '') === etag.replace(/^W\//, '')
}

function lists(header: string, etag: string, matches: typeof isWeakMatch): boolean {
  return header === '*' || (header.match(ENTITY_TAG) ?? []).some((tag) => matches(tag, etag))
}

/** The status that a GET's or HEAD's conditions call for. A tag, where one is sent, is asked in place of a date. */
export function statusOfConditions(headers: IncomingHttpHeaders, { etag, modified }: Validators): 200 | 304 | 412 {
  const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch } = headers
  const hasChanged = ifMatch
    ? !lists(ifMatch, etag, isStrongMatch)
    : modified > parseHttpDate(headers['if-unmodified-since'])
  if (hasChanged) return 412
  const isCached = ifNoneMatch
    ? lists(ifNoneMatch, etag, isWeakMatch)
    : modified <= parseHttpDate(headers['if-modified-since'])
  return isCached ? 304 : 200
}

/** The ranges that a GET asks for and the file has, each as `first-last`. With `undefined`, the whole file is sent. */
export function rangesOf(headers: IncomingHttpHeaders, validators: Validators, size: number): string[] | undefined {
  const { range = '', 'if-range': ifRange } = headers
  if (!/^bytes=/i.test(range) || size === 0) return undefined
  if (ifRange !== undefined && !isCurrent(String(ifRange), validators)) return undefined
  const specs = range.slice('bytes='.length).match(/[^\s,]+/g) ?? []
  const bounds = specs.map((spec) => boundsOf(spec, size))
  if (bounds.length === 0 || !bounds.every((one) => one !== undefined)) return undefined
  return bounds.filter(([first]) => first < size).map(([first, last]) => `${first}-${Math.min(last, size - 1)}`)
}

function isCurrent(ifRange: string, { etag, modified }: Validators): boolean {
  return isStrongMatch(ifRange, etag) || parseHttpDate(ifRange) === modified
}

function boundsOf(spec: string, size: number): [first: number, last: number] | undefined {
  const [, first, last] = /^(\d*)-(\d*)$/.exec(spec) ?? []
  if (!first) return last ? [Math.max(0, size - Number(last)), Infinity] : undefined
  if (!last) return [Number(first), Infinity]
  return Number(first) <= Number(last) ? [Number(first), Number(last)] : undefined
}
