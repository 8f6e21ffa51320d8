import {
  configuredType,
  readPositional,
  serviceAdvice,
  type ConfiguredTypes,
  type PositionalInput,
  type ServiceInput,
} from '../../conventions/catalog/inputs.js'
import { problem, type Problem } from '../../conventions/problems.js'
import type { Method } from '../../conventions/scan/classes/classes.js'
import type { Parameter } from '../../conventions/scan/signatures.js'
import { TEXT, type Schema } from '../../conventions/schema/schema.js'
import { checkOptionNames, fitsOneWord, readOption, type CommandOption } from './options.js'

export interface Argument extends PositionalInput {
  kind: 'argument'
}

export type CommandInput =
  Argument | ServiceInput | { kind: 'io' | 'app' } | { kind: 'options'; options: CommandOption[] }

/** A method of a command class, as the command line sees it. */
export interface CommandDefinition {
  name: string
  /** Its class: the start of its commands' names, and its doc comment. */
  group: { name: string; description?: string }
  file: string
  exportName: string
  method: Method
  inputs: CommandInput[]
  problems: Problem[]
}

/** Reports that a parameter, or a part of it, cannot come from the command line. */
type Report = (what: string, fix?: string) => void

const USE_THESE_TYPES = 'Use string, number, bigint, boolean, Date, a union of literals, an enum, or a list of these.'

function readOptions({ name, typeText }: Parameter, schema: Schema, report: Report): CommandInput {
  const options: CommandOption[] = []
  for (const [key, field] of Object.entries(schema.properties ?? {})) {
    const option = readOption(key, field, schema.required?.includes(key) ?? false)
    if (option) options.push(option)
    else report(`The option "${key}"`, field['x-count'] && 'An option with @count is a number.')
  }
  if (typeText === undefined) report(`The parameter "${name}"`, 'Write out the type of the options.')
  if (schema.additionalProperties) report(`The parameter "${name}", which takes any key,`, 'Name each option.')
  return { kind: 'options', options }
}

function readInput(
  parameter: Parameter,
  { bindingNames, serviceNames }: ConfiguredTypes,
  report: Report,
): CommandInput {
  const { name, schema, typeText } = parameter
  const service = name !== 'ctx' && configuredType(parameter, serviceNames)
  if (service) return { kind: 'service', parameter, service }
  if (name === 'io' || name === 'app') return { kind: name }
  if (schema?.type === 'object' && !configuredType(parameter, bindingNames))
    return readOptions(parameter, schema, report)

  const positional = readPositional(parameter, bindingNames, (word) => fitsOneWord(word.items ?? word))
  if (name === 'ctx') report('The parameter "ctx"', 'A command has no request. Take "app" or "io" instead.')
  else if (!name) report('A destructured parameter', 'Give it a name, or an object type if it holds the options.')
  else if (positional) return { kind: 'argument', ...positional }
  else
    report(
      `The parameter "${name}"${typeText ? `, of type ${typeText},` : ''}`,
      USE_THESE_TYPES + serviceAdvice(parameter),
    )
  return { kind: 'argument', parameter, schema: TEXT }
}

export function readCommandInputs(
  method: Method,
  file: string,
  types: ConfiguredTypes,
): Pick<CommandDefinition, 'inputs' | 'problems'> {
  const problems: Problem[] = []
  const inputs = method.parameters.map((parameter) =>
    readInput(parameter, types, (what, fix = USE_THESE_TYPES) => {
      const reason = parameter.unreadable ? `: ${parameter.unreadable}` : ''
      const message = `${what} of ${method.name}() cannot come from the command line${reason}.`
      problems.push(problem('unreadable-type', { file, line: parameter.line }, message, fix))
    }),
  )
  for (const [message, fix] of checkOptionNames(optionsOf(inputs))) {
    problems.push(problem('bad-option', { file, line: method.line }, message, fix))
  }
  return { inputs, problems }
}

export function optionsOf(inputs: CommandInput[]): CommandOption[] {
  return inputs.flatMap((input) => (input.kind === 'options' ? input.options : []))
}
