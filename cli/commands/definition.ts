import { bindingFor, readPositional, type PositionalInput } from '../../conventions/catalog/inputs.js'
import { problem, type Problem } from '../../conventions/problems.js'
import type { Method } from '../../conventions/scan/classes.js'
import type { Parameter } from '../../conventions/scan/signatures.js'
import { TEXT, type Schema } from '../../conventions/schema/schema.js'
import { checkOptionNames, fitsOneWord, readOption, type CommandOption } from './options.js'

export interface Argument extends PositionalInput {
  kind: 'argument'
}

export type CommandInput = Argument | { kind: 'io' | 'app' } | { kind: 'options'; options: CommandOption[] }

/** A method of a command class, as the command line sees it. */
export interface CommandDefinition {
  name: string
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

function readInput(parameter: Parameter, bindingNames: string[], report: Report): CommandInput {
  const { name, schema, typeText } = parameter
  if (name === 'io' || name === 'app') return { kind: name }
  if (schema?.type === 'object' && !bindingFor(parameter, bindingNames)) return readOptions(parameter, schema, report)

  const positional = readPositional(parameter, bindingNames, (word) => fitsOneWord(word.items ?? word))
  if (name === 'ctx') report('The parameter "ctx"', 'A command has no request. Take "app" or "io" instead.')
  else if (!name) report('A destructured parameter', 'Give it a name, or an object type if it holds the options.')
  else if (positional) return { kind: 'argument', ...positional }
  else report(`The parameter "${name}"${typeText ? `, of type ${typeText},` : ''}`)
  return { kind: 'argument', parameter, schema: TEXT }
}

export function readCommandInputs(
  method: Method,
  file: string,
  bindingNames: string[],
): Pick<CommandDefinition, 'inputs' | 'problems'> {
  const problems: Problem[] = []
  const inputs = method.parameters.map((parameter) =>
    readInput(parameter, bindingNames, (what, fix = USE_THESE_TYPES) => {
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
