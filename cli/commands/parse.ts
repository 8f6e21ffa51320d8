import type * as Commander from 'commander'
import { kebab } from '../../conventions/names.js'
import { requirePackage } from '../../support/require.js'
import { getOrMake, type Dictionary } from '../../support/values.js'
import { optionsOf, type Argument, type CommandDefinition, type CommandInput } from './definition.js'
import { argumentHelp, flagsOf, optionHelp } from './help.js'
import type { CommandOption } from './options.js'
import { expandShortOptions } from './short-options.js'
import { argumentValue, CommandUsageError, describeWord, labelOf, optionValue, type OptionValues } from './values.js'

const { Command, Option, CommanderError } = requirePackage<typeof Commander>('commander')

/** One command's arguments and options. commander splits the words and lays out the help; the types do the rest. */
export class CommandLine {
  readonly #command: Commander.Command
  readonly #optionValues = new Map<CommandOption, OptionValues>()
  readonly #arguments: Argument[]
  readonly #options: CommandOption[]

  constructor(
    private readonly definition: CommandDefinition,
    program: string,
  ) {
    this.#options = optionsOf(definition.inputs)
    this.#arguments = definition.inputs.filter((input) => input.kind === 'argument')
    this.#command = new Command(`${program} ${definition.name}`)
      .description([definition.group.description, definition.method.description].filter(Boolean).join('\n\n'))
      .helpOption(this.#options.some(({ short }) => short === 'h') ? '--help' : '-h, --help', 'Show this help.')
      .configureOutput({ writeOut() {}, writeErr() {} })
      .exitOverride()
    const lastRequired = this.#arguments.findLastIndex(({ parameter }) => !parameter.optional && !parameter.rest)
    for (const [index, argument] of this.#arguments.entries()) {
      const name = kebab(argument.parameter.name) + (argument.parameter.rest ? '...' : '')
      this.#command.argument(index > lastRequired ? `[${name}]` : `<${name}>`, argumentHelp(argument))
    }
    for (const option of this.#options) this.#addOption(option)
  }

  get usage(): string {
    return `Usage: ${this.#command.name()} ${this.#command.usage()}`
  }

  get help(): string {
    return this.#command.helpInformation()
  }

  /** The value of each input that comes from the command line, or `undefined` if help was asked for. */
  parse(typed: string[]): Map<CommandInput, unknown> | undefined {
    const argv = expandShortOptions(typed, this.#options)
    try {
      this.#command.parse(argv, { from: 'user' })
    } catch (error) {
      if (!(error instanceof CommanderError)) throw error
      if (error.code === 'commander.helpDisplayed') return undefined
      throw new CommandUsageError(this.#describeError(error, argv))
    }
    const values = new Map<CommandInput, unknown>()
    for (const [index, argument] of this.#arguments.entries()) {
      values.set(argument, argumentValue(argument, this.#command.processedArgs[index]))
    }
    for (const input of this.definition.inputs) {
      if (input.kind === 'options') values.set(input, this.#valuesOf(input.options))
    }
    return values
  }

  /** Rewords commander's errors, since it does not know the types and cannot say what is allowed. */
  #describeError({ code, message }: Commander.CommanderError, argv: string[]): string {
    const words = this.#command.args
    if (code === 'commander.excessArguments') {
      return `There are too many arguments: ${JSON.stringify(words[this.#arguments.length])} is one too many.`
    }
    if (code === 'commander.missingArgument') {
      const argument = this.#arguments[words.length]!
      return `The argument ${labelOf(argument)} is missing. It must be ${describeWord(argument.schema)}.`
    }
    const valued = code === 'commander.unknownOption' && describeValuedFlag(words, this.#options)
    if (valued) return valued
    // A value can only be missing at the very end, since commander takes any next word as the value.
    const isValueMissing = code === 'commander.optionMissingArgument'
    const option = isValueMissing && this.#options.find((one) => endsWithFlag(argv.at(-1)!, one))
    if (option) return `The value of --${option.long} is missing. It must be ${describeWord(option.valueSchema)}.`
    return message.replace(/^error: /, '')
  }

  #valuesOf(options: CommandOption[]): Dictionary {
    const entries = options.map((option) => [option.key, optionValue(option, this.#optionValues.get(option))])
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
  }

  #addOption(option: CommandOption): void {
    const { long, negatable, schema } = option
    this.#addFlag(option, new Option(flagsOf(option), optionHelp(option)), true)
    if (!negatable || this.#options.some((other) => other.long === `no-${long}`)) return
    this.#addFlag(option, new Option(`--no-${long}`, `Turn --${long} off.`).hideHelp(!schema.default), false)
  }

  #addFlag(option: CommandOption, flag: Commander.Option, whenBare: boolean): void {
    // commander would read an option that is really called `noCache` as the opposite of `cache`.
    flag.negate = false
    this.#command.addOption(flag).on(`option:${flag.name()}`, (word?: string | null) => {
      getOrMake(this.#optionValues, option, () => []).push(word ?? whenBare)
    })
  }
}

/** Whether a word is the option's long flag, or a group of short flags that ends with its short one. */
function endsWithFlag(word: string, { long, short }: CommandOption): boolean {
  return word.startsWith('--') ? word === `--${long}` : word.at(-1) === short
}

/** commander calls `--force=no` an unknown option, though only its value is wrong. */
function describeValuedFlag(words: string[], options: CommandOption[]): string | undefined {
  for (const word of words) {
    if (word === '--') break
    for (const { long, negatable, takes } of options) {
      const flags = negatable ? [`--${long}`, `--no-${long}`] : [`--${long}`]
      const flag = flags.find((one) => word.startsWith(`${one}=`))
      if (!flag) continue
      const fix = takes === 'count' ? `Repeat ${flag} to count up.` : `Write ${flags.join(' or ')} alone.`
      return `${flag} takes no value, but has ${JSON.stringify(word.slice(flag.length + 1))}. ${fix}`
    }
  }
  return undefined
}
