import { problem, type Problem } from '../../conventions/problems.js'
import type { Method } from '../../conventions/scan/classes.js'
import type { Parameter } from '../../conventions/scan/signatures.js'
import { isAnything, TEXT, type Schema } from '../../conventions/schema/schema.js'
import { fitsOneWord, misspellings, readOption, type CommandOption } from './options.js'

export interface Argument {
  kind: 'argument'
  parameter: Parameter
  /** Of one word, also for a rest parameter. */
  schema: Schema
  binding?: string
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
type Refuse = (what: string, fix?: string) => void

const USE_THESE_TYPES = 'Use string, number, bigint, boolean, Date, a union of literals, an enum, or a list of these.'

function readOptions({ name, typeText }: Parameter, schema: Schema, refuse: Refuse): CommandInput {
  const options: CommandOption[] = []
  for (const [key, field] of Object.entries(schema.properties ?? {})) {
    const option = readOption(key, field, schema.required?.includes(key) ?? false)
    if (option) options.push(option)
    else refuse(`The option "${key}"`, field['x-count'] && 'An option with @count is a number.')
  }
  if (typeText === undefined) refuse(`The parameter "${name}"`, 'Write out the type of the options.')
  if (schema.additionalProperties) refuse(`The parameter "${name}", which takes any key,`, 'Name each option.')
  return { kind: 'options', options }
}

function readInput(parameter: Parameter, bindingNames: string[], refuse: Refuse): CommandInput {
  const { name, schema, typeNames, typeText, unreadable, rest } = parameter
  if (name === 'io' || name === 'app') return { kind: name }
  const binding = rest ? undefined : typeNames.find((type) => bindingNames.includes(type))
  if (!binding && schema?.type === 'object') return readOptions(parameter, schema, refuse)

  const word = rest && schema?.items ? schema.items : schema
  const isText = binding || (word ? isAnything(word) : unreadable === undefined)
  if (name === 'ctx') refuse('The parameter "ctx"', 'A command has no request. Take "app" or "io" instead.')
  else if (!name) refuse('A destructured parameter', 'Give it a name, or an object type if it holds the options.')
  else if (isText) return { kind: 'argument', parameter, schema: TEXT, binding }
  else if (word && fitsOneWord(word.items ?? word)) return { kind: 'argument', parameter, schema: word }
  else refuse(`The parameter "${name}"${typeText ? `, of type ${typeText},` : ''}`)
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
  for (const [message, fix] of misspellings(optionsOf(inputs))) {
    problems.push(problem('bad-option', { file, line: method.line }, message, fix))
  }
  return { inputs, problems }
}

export function optionsOf(inputs: CommandInput[]): CommandOption[] {
  return inputs.flatMap((input) => (input.kind === 'options' ? input.options : []))
}
