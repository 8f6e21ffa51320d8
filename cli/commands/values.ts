import { kebab } from '../../conventions/names.js'
import { describeSchema, type Schema } from '../../conventions/schema/schema.js'
import { validateDefault, validateValue } from '../../conventions/schema/validate/validate.js'
import { nearMisses } from '../../support/suggest.js'
import type { Argument } from './definition.js'
import type { CommandOption } from './options.js'

/** The values of an option, one for each time that it appears. */
export type OptionValues = (string | boolean)[]

export class CommandUsageError extends Error {}

export function labelOf({ parameter }: Argument): string {
  return `<${kebab(parameter.name)}>`
}

/** The type of one word, phrased to follow "must be". */
export function describeWord(schema: Schema): string {
  return describeSchema(schema.items ?? schema)
}

function convert(label: string, schema: Schema, typed: OptionValues | OptionValues[number]): unknown {
  const { value, errors } = validateValue(schema, typed, 'command')
  const [error] = errors
  if (!error) return value
  const bad = Array.isArray(typed) && error.field !== '' ? typed[Number(error.field)] : typed
  const [meant] = nearMisses(String(bad), (schema.items ?? schema).enum?.map(String) ?? [])
  const hint = meant === undefined ? '' : ` Did you mean "${meant}"?`
  throw new CommandUsageError(`${label} ${error.message}, but is ${JSON.stringify(bad)}.${hint}`)
}

export function argumentValue(argument: Argument, typed: string | string[] | undefined): unknown {
  const { schema } = argument
  const read = (word: string): unknown =>
    convert(labelOf(argument), schema, schema.items ? word.split(',').filter(Boolean) : word)
  if (typed === undefined) return undefined
  return Array.isArray(typed) ? typed.map(read) : read(typed)
}

export function optionValue(option: CommandOption, values: OptionValues | undefined): unknown {
  const { long, takes, valueSchema } = option
  if (!values) return absentValue(option)
  if (takes === 'count') return convert(`The count of --${long}`, valueSchema, String(values.length))
  if (takes === 'values') return convert(`--${long}`, valueSchema, values)
  const last = values.at(-1)!
  return typeof last === 'boolean' ? last : convert(`--${long}`, valueSchema, last)
}

function absentValue({ long, takes, schema, required, negatable }: CommandOption): unknown {
  if (schema.default !== undefined) return validateDefault(schema).value
  if (!required) return undefined
  if (takes === 'count') return convert(`The count of --${long}`, schema, '0')
  if (negatable) return false
  throw new CommandUsageError(
    `--${long} is required${takes === 'nothing' ? '' : `, and must be ${describeWord(schema)}`}.`,
  )
}
