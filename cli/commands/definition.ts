import { kebab } from '../../conventions/names.js'
import { problem, type Problem } from '../../conventions/problems.js'
import type { Method } from '../../conventions/source/classes.js'
import type { Parameter } from '../../conventions/source/signatures.js'
import { branchesOf, isAnything, isScalar, unionOf, type Schema } from '../../conventions/types/schema.js'

export interface CommandOption {
  /** As the method reads it: `dryRun`. */
  key: string
  /** As it is typed: `dry-run`. */
  long: string
  short?: string
  takes: 'nothing' | 'count' | 'value' | 'optional-value' | 'values'
  required: boolean
  schema: Schema
}

export type CommandInput =
  | { kind: 'io' | 'app' }
  | { kind: 'options'; options: CommandOption[] }
  | { kind: 'argument'; parameter: Parameter; schema: Schema; binding?: string }

/** A method of a command class, as the command line sees it. */
export interface CommandDefinition {
  name: string
  file: string
  exportName: string
  method: Method
  inputs: CommandInput[]
  problems: Problem[]
}

const TEXT: Schema = { type: 'string' }
const TYPES = 'string, number, bigint, boolean, Date, a union of literals, an enum, or a list of these'

function fitsOneWord(schema: Schema): boolean {
  return isScalar(schema) || schema['x-type'] === 'date'
}

function readOption(key: string, schema: Schema, required: boolean): CommandOption | undefined {
  const withValue = branchesOf(schema).flatMap((branch) => {
    const choices = branch.enum?.filter((choice) => typeof choice !== 'boolean')
    return branch.type === 'boolean' || choices?.length === 0 ? [] : [choices ? { ...branch, enum: choices } : branch]
  })
  const canBeBare = branchesOf(schema).some((branch) => branch.type === 'boolean' || branch.enum?.includes(true))
  const option = {
    key,
    long: kebab(key),
    short: schema['x-short'],
    schema,
    required: required && schema.default === undefined,
  }
  if (schema['x-count']) return schema.type === 'number' ? { ...option, takes: 'count' } : undefined
  if (schema.items) return fitsOneWord(schema.items) ? { ...option, takes: 'values' } : undefined
  if (!fitsOneWord(schema)) return undefined
  if (!canBeBare) return { ...option, takes: 'value' }
  if (withValue.length === 0) return { ...option, takes: 'nothing' }
  return {
    ...option,
    takes: 'optional-value',
    schema: { ...unionOf(withValue), description: schema.description, default: schema.default },
  }
}

function checkSpelling(options: CommandOption[], report: (message: string, fix: string) => void): void {
  for (const [index, { key, long, short }] of options.entries()) {
    const earlier = options.slice(0, index)
    const sameShort = earlier.find((other) => short !== undefined && other.short === short)
    const sameLong = earlier.find((other) => other.long === long)
    if (sameShort)
      report(
        `The options "${sameShort.key}" and "${key}" both have the short name -${short}.`,
        'Give one another @short.',
      )
    if (sameLong) report(`The options "${sameLong.key}" and "${key}" are both --${long}.`, 'Rename one.')
    if (short !== undefined && !/^[a-z]$/i.test(short))
      report(
        `The option "${key}" has "@short ${short}", but a short name is one letter.`,
        'Put the description before the tags, and one letter after @short.',
      )
    if (long === 'help' || !/^[\p{L}\d][\p{L}\d-]*$/u.test(long))
      report(`An option cannot be called --${long}.`, 'Rename it.')
  }
}

export function readCommandInputs(
  method: Method,
  file: string,
  bindingNames: string[],
  problems: Problem[],
): CommandInput[] {
  const inputs = method.parameters.map((parameter): CommandInput => {
    const { name, line, schema, typeNames, typeText, unreadable, rest } = parameter
    const refuse = (what: string): number =>
      problems.push(
        problem(
          'unreadable-type',
          { file, line },
          `${what} of ${method.name}() cannot come from the command line${unreadable ? `: ${unreadable}` : ''}.`,
          `Use ${TYPES}.`,
        ),
      )
    if (name === 'io' || name === 'app') return { kind: name }
    const binding = rest ? undefined : typeNames.find((type) => bindingNames.includes(type))
    if (!binding && schema?.type === 'object') {
      const options = Object.entries(schema.properties ?? {}).flatMap(([key, field]) => {
        return readOption(key, field, schema.required?.includes(key) ?? false) ?? (refuse(`The option "${key}"`), [])
      })
      if (typeText === undefined) refuse(`The parameter "${name}", whose type is not written out,`)
      return { kind: 'options', options }
    }
    const one = rest && schema?.items ? schema.items : schema
    const untyped = one ? isAnything(one) : unreadable === undefined
    if (name && one && !binding && fitsOneWord(one.items ?? one)) return { kind: 'argument', parameter, schema: one }
    if (!name || !(binding || untyped)) refuse(`The parameter "${name}"${typeText ? `, of type ${typeText},` : ''}`)
    return { kind: 'argument', parameter, schema: TEXT, binding }
  })
  checkSpelling(optionsOf(inputs), (message, fix) =>
    problems.push(problem('bad-option', { file, line: method.line }, message, fix)),
  )
  return inputs
}

export function optionsOf(inputs: CommandInput[]): CommandOption[] {
  return inputs.flatMap((input) => (input.kind === 'options' ? input.options : []))
}
