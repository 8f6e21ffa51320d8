import type * as Commander from 'commander'
import { kebab } from '../../conventions/names.js'
import { summaryOf } from '../../conventions/source/docs.js'
import { checkValue } from '../../conventions/types/check.js'
import { describeSchema, type Schema } from '../../conventions/types/schema.js'
import { requirePackage } from '../../support/require.js'
import { suggest } from '../../support/suggest.js'
import { getOrMake, type Dictionary } from '../../support/values.js'
import { optionsOf, type CommandDefinition, type CommandInput, type CommandOption } from './definition.js'

const { Command, Option, CommanderError } = requirePackage<typeof Commander>('commander')

export class WrongUsage extends Error {}

type Argument = Extract<CommandInput, { kind: 'argument' }>
/** What was typed for an option, each time that it was given. */
type Given = (string | boolean)[]

function helpText(description: string | undefined, schema: Schema, notes: (string | false)[]): string {
  const { enum: choices } = schema.items ?? schema
  const all = [choices && `one of ${choices.join(', ')}`, ...notes].filter(Boolean)
  return [description && summaryOf(description), all.length > 0 && `(${all.join('; ')})`].filter(Boolean).join(' ')
}

function convert(label: string, schema: Schema, text: unknown): unknown {
  const { value, errors } = checkValue(schema, text, 'query')
  const [error] = errors
  if (!error) return value
  const bad = Array.isArray(text) && error.field !== '' ? text[Number(error.field)] : text
  const choices = (schema.items ?? schema).enum?.map(String)
  const nearMiss = choices ? suggest(String(bad), choices, ' ') : ''
  throw new WrongUsage(`${label} ${error.message}, but is ${JSON.stringify(bad)}. ${nearMiss}`.trim())
}

/** One command's arguments and options. commander splits the words and lays out the help; the types do the rest. */
export class CommandLine {
  readonly #command: Commander.Command
  readonly #given = new Map<CommandOption, Given>()
  readonly #arguments: Argument[]

  constructor(
    private readonly definition: CommandDefinition,
    programName: string,
  ) {
    const options = optionsOf(definition.inputs)
    this.#arguments = definition.inputs.filter((input) => input.kind === 'argument')
    this.#command = new Command(`${programName} ${definition.name}`)
      .description(definition.method.description ?? '')
      .helpOption(options.some(({ short }) => short === 'h') ? '--help' : '-h, --help', 'Show this help.')
      .configureOutput({ writeOut() {}, writeErr() {} })
      .exitOverride()
    this.#arguments.forEach(({ parameter, schema }, index) => {
      const name = kebab(parameter.name) + (parameter.rest ? '...' : '')
      const optional = this.#arguments.slice(index).every((later) => later.parameter.optional || later.parameter.rest)
      const notes = [
        schema.items !== undefined && 'comma-separated',
        parameter.default !== undefined && `default: ${parameter.default}`,
      ]
      this.#command.argument(optional ? `[${name}]` : `<${name}>`, helpText(parameter.description, schema, notes))
    })
    for (const option of options) this.#addOption(option, options)
  }

  get usage(): string {
    return `Usage: ${this.#command.name()} ${this.#command.usage()}`
  }

  get help(): string {
    return this.#command.helpInformation()
  }

  /** The value of each input that comes from the command line, or nothing if help was asked for. */
  parse(argv: string[]): Map<CommandInput, unknown> | undefined {
    try {
      this.#command.parse(argv, { from: 'user' })
    } catch (error) {
      if (!(error instanceof CommanderError)) throw error
      if (error.code === 'commander.helpDisplayed') return undefined
      const extra =
        error.code === 'commander.excessArguments'
          ? ` ${JSON.stringify(this.#command.args[this.#arguments.length])} is one too many.`
          : ''
      throw new WrongUsage(error.message.replace(/^error: /, '') + extra)
    }
    const values = new Map<CommandInput, unknown>()
    this.#arguments.forEach((input, index) => {
      const { parameter, schema } = input
      const read = (text: string): unknown =>
        convert(`<${kebab(parameter.name)}>`, schema, schema.items ? text.split(',').filter(Boolean) : text)
      const typed = this.#command.processedArgs[index] as string | string[] | undefined
      values.set(input, Array.isArray(typed) ? typed.map(read) : typed === undefined ? undefined : read(typed))
    })
    for (const input of this.definition.inputs) {
      if (input.kind !== 'options') continue
      const entries = input.options
        .map((option) => [option.key, this.#valueOf(option)])
        .filter(([, value]) => value !== undefined)
      values.set(input, Object.fromEntries(entries) as Dictionary)
    }
    return values
  }

  #addOption(option: CommandOption, all: CommandOption[]): void {
    const { long, short, takes, schema, required } = option
    const name = (schema.items ?? schema).type === 'number' ? 'number' : 'value'
    const placeholder = {
      nothing: '',
      count: '',
      value: ` <${name}>`,
      values: ` <${name}>`,
      'optional-value': ` [${name}]`,
    }[takes]
    const notes = [
      required && placeholder !== '' && 'required',
      ['values', 'count'].includes(takes) && 'can be repeated',
      schema.default !== undefined && `default: ${String(schema.default)}`,
    ]
    const add = (flag: Commander.Option, bare: boolean): void => {
      // commander would read an option that is really called `noCache` as the opposite of `cache`.
      flag.negate = false
      this.#command
        .addOption(flag)
        .on(`option:${flag.name()}`, (text?: string | null) =>
          getOrMake(this.#given, option, () => []).push(text ?? bare),
        )
    }
    add(
      new Option(`${short ? `-${short}, ` : ''}--${long}${placeholder}`, helpText(schema.description, schema, notes)),
      true,
    )
    if (takes === 'nothing' && !all.some((other) => other.long === `no-${long}`)) {
      add(new Option(`--no-${long}`, `Turn --${long} off.`).hideHelp(schema.default !== true), false)
    }
  }

  #valueOf(option: CommandOption): unknown {
    const { long, takes, schema, required } = option
    const given = this.#given.get(option)
    if (given) {
      if (takes === 'count') return convert(`The count of --${long}`, schema, String(given.length))
      return typeof given.at(-1) === 'boolean'
        ? given.at(-1)
        : convert(`--${long}`, schema, takes === 'values' ? given : given.at(-1))
    }
    if (schema.default !== undefined) return checkValue(schema, schema.default, 'json').value ?? schema.default
    if (!required) return undefined
    if (takes === 'nothing' || takes === 'count') return takes === 'count' ? 0 : false
    throw new WrongUsage(`--${long} is required, and must be ${describeSchema(schema.items ?? schema)}.`)
  }
}
