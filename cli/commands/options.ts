import { kebab } from '../../conventions/names.js'
import { branchesOf, isScalar, literalSchema, unionOf, type Schema } from '../../conventions/schema/schema.js'

export interface CommandOption {
  /** As the method reads it: `dryRun`. */
  key: string
  /** As it is typed: `dry-run`. */
  long: string
  short?: string
  takes: 'nothing' | 'count' | 'value' | 'optional-value' | 'values'
  /** Its type allows `false`, so it has a `--no-` form. */
  negatable: boolean
  required: boolean
  schema: Schema
  /** The type of the value that follows the flag: the option's type without `true` and `false`. */
  valueSchema: Schema
}

export function fitsOneWord(schema: Schema): boolean {
  const filled = branchesOf(schema).filter(({ type }) => type !== 'null')
  return filled.length > 0 && filled.every((branch) => isScalar(branch) || branch['x-type'] === 'date')
}

function allows(schema: Schema, value: boolean): boolean {
  return branchesOf(schema).some((branch) => (branch.enum ? branch.enum.includes(value) : branch.type === 'boolean'))
}

function withoutBooleans(schema: Schema): Schema[] {
  return branchesOf(schema).flatMap((branch) => {
    if (branch.type === 'boolean' || branch.type === 'null') return []
    return branch.enum ? literalSchema(branch.enum.filter((choice) => typeof choice !== 'boolean')) : branch
  })
}

function whatItTakes(schema: Schema): CommandOption['takes'] | undefined {
  if (schema['x-count']) return schema.type === 'number' ? 'count' : undefined
  if (schema.items) return fitsOneWord(schema.items) ? 'values' : undefined
  if (!fitsOneWord(schema)) return undefined
  if (withoutBooleans(schema).length === 0) return 'nothing'
  return allows(schema, true) ? 'optional-value' : 'value'
}

/** Returns `undefined` for a field whose type a command line cannot express. */
export function readOption(key: string, schema: Schema, required: boolean): CommandOption | undefined {
  const takes = whatItTakes(schema)
  if (!takes) return undefined
  return {
    key,
    long: kebab(key),
    short: schema['x-short'],
    takes,
    negatable: allows(schema, false),
    required: required && schema.default === undefined,
    schema,
    valueSchema: unionOf(withoutBooleans(schema)),
  }
}

/** Finds option names that are invalid or clash. */
export function* checkOptionNames(options: CommandOption[]): Iterable<[message: string, fix: string]> {
  for (const [index, { key, long, short }] of options.entries()) {
    const earlier = options.slice(0, index)
    const sameShort = earlier.find((other) => short !== undefined && other.short === short)
    const sameLong = earlier.find((other) => other.long === long)
    if (sameShort) {
      yield [
        `The options "${sameShort.key}" and "${key}" both have the short name -${short}.`,
        'Give one another @short.',
      ]
    }
    if (sameLong) yield [`The options "${sameLong.key}" and "${key}" are both --${long}.`, 'Rename one.']
    if (short !== undefined && !/^[a-z]$/i.test(short)) {
      const fix = 'Put the description before the tags, and one letter after @short.'
      yield [`The option "${key}" has "@short ${short}", but a short name is one letter.`, fix]
    }
    if (long === 'help') yield ['An option cannot be called --help, which shows the help.', 'Rename it.']
    if (!/^[\p{L}\d]+(-[\p{L}\d]+)*$/u.test(long)) {
      yield [`An option cannot be called --${long}.`, 'Name it with letters and digits, such as dryRun.']
    }
  }
}
