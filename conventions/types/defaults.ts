import { checkDefault } from './check.js'
import { converterFor } from './scalars.js'
import { describeSchema, isAnything, type Schema } from './schema.js'
import { UnreadableType } from './unreadable.js'

function asJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** The value after `@default`, in the form that JSON would hold it. It may be JSON, single-quoted, or a bare word. */
export function readDefault(schema: Schema, written: string): unknown {
  const line = written.split('\n')[0]!
  const word = line.replace(/^(['"`])(.*)\1$/, '$2')
  const converted = isAnything(schema) ? word : converterFor(schema)(word)
  const readings = [
    ...[written, line].flatMap((text) => [asJson(text), asJson(text.replaceAll("'", '"'))]),
    typeof converted === 'object' || typeof converted === 'bigint' ? word : converted,
  ]
  const value = readings.find(
    (one) => one !== undefined && checkDefault({ ...schema, default: one }).errors.length === 0,
  )
  if (value === undefined) throw new UnreadableType(`@default ${written} is not ${describeSchema(schema)}`)
  return value
}
