import type { File } from 'node:buffer'
import { count } from '../../../support/values.js'
import type { Schema } from '../schema.js'
import type { Failure } from './fields.js'

const UNITS = Object.entries({ GiB: 2 ** 30, GB: 1e9, MiB: 2 ** 20, MB: 1e6, KiB: 2 ** 10, kB: 1e3 })
const SIZE = /^(\d+(?:_\d+)*(?:\.\d+)?)(?: ?([kmg]i?b|b|bytes?))?(?=\s|$)/i

/** The bytes in a size such as `2MB`, `1.5 MiB` or `500`. Words may follow a unit, but not a bare number. */
export function parseSize(text: string): number | undefined {
  const [whole, amount, unit] = SIZE.exec(text) ?? []
  if (!amount || (!unit && whole !== text)) return undefined
  const [, bytes = 1] = UNITS.find(([name]) => name.toLowerCase() === unit?.toLowerCase()) ?? []
  return Math.round(Number(amount.replaceAll('_', '')) * bytes)
}

/** The shortest exact spelling, such as `1.5 MB`. */
function describeSize(bytes: number): string {
  const exact = UNITS.filter(([, size]) => bytes >= size).map(([name, size]) => `${bytes / size} ${name}`)
  return [...exact, count(bytes, 'byte')].sort((a, b) => a.length - b.length)[0]!
}

/** As an input's `accept` attribute does, it goes by the type and the name that the client gives. */
function isAccepted({ name, type }: File, accepted: string): boolean {
  if (accepted.startsWith('.')) return name.toLowerCase().endsWith(accepted)
  const mediaType = type.split(';', 1)[0]!.trim()
  return accepted.endsWith('/*') ? mediaType.startsWith(accepted.slice(0, -1)) : mediaType === accepted
}

/** The `@accept` or `@maxSize` that a file breaks, if any. */
export function brokenFileRule({ 'x-accept': accept, 'x-max-size': maxSize }: Schema, file: File): Failure | undefined {
  if (accept && !accept.some((one) => isAccepted(file, one))) {
    return { message: `must be a file of type ${accept.join(' or ')}`, code: 'accept', limit: accept.join(', ') }
  }
  if (maxSize === undefined || file.size <= maxSize) return undefined
  return { message: `must be at most ${describeSize(maxSize)}`, code: 'maxSize', limit: maxSize }
}
