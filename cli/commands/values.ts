import { kebab } from '../../conventions/names.js'
import { describeSchema, type Schema } from '../../conventions/schema/schema.js'
import { checkDefault, checkValue } from '../../conventions/schema/validate/validate.js'
import { nearMisses } from '../../support/suggest.js'
import type { Argument } from './definition.js'
import type { CommandOption } from './options.js'

export class WrongUsage extends Error {}

/** What was typed for an option, each time that it was given. */
export type Given = (string | boolean)[]

export function labelOf({ parameter }: Argument): string {
  return `<${kebab(parameter.name)}>`
}

/** What one word may be, to follow "must be". */
export function describeWord(schema: Schema): string {
  return describeSchema(schema.items ?? schema)
}

function convert(label: string, schema: Schema, typed: Given | Given[number]): unknown {
  const { value, errors } = checkValue(schema, typed, 'command')
  const [error] = errors
  if (!error) return value
  const bad = Array.isArray(typed) && error.field !== '' ? typed[Number(error.field)] : typed
  const [meant] = nearMisses(String(bad), (schema.items ?? schema).enum?.map(String) ?? [])
  const hint = meant === undefined ? '' : ` Did you mean "${meant}"?`
  throw new WrongUsage(`${label} ${error.message}, but is ${JSON.stringify(bad)}.${hint}`)
}

export function argumentValue(argument: Argument, typed: string | string[] | undefined): unknown {
  const { schema } = argument
  const read = (word: string): unknown =>
    convert(labelOf(argument), schema, schema.items ? word.split(',').filter(Boolean) : word)
  if (typed === undefined) return undefined
  return Array.isArray(typed) ? typed.map(read) : read(typed)
}

export function optionValue(option: CommandOption, given: Given | undefined): unknown {
  const { long, takes, valueSchema } = option
  if (!given) return absentValue(option)
  if (takes === 'count') return convert(`The count of --${long}`, valueSchema, String(given.length))
  if (takes === 'values') return convert(`--${long}`, valueSchema, given)
  const last = given.at(-1)!
  return typeof last === 'boolean' ? last : convert(`--${long}`, valueSchema, last)
}

function absentValue({ long, takes, schema, required, negatable }: CommandOption): unknown {
  if (schema.default !== undefined) return checkDefault(schema).value
  if (!required) return undefined
  if (takes === 'count') return convert(`The count of --${long}`, schema, '0')
  if (negatable) return false
  throw new WrongUsage(`--${long} is required${takes === 'nothing' ? '' : `, and must be ${describeWord(schema)}`}.`)
}
