import { summaryOf } from '../../conventions/scan/docs.js'
import type { Schema } from '../../conventions/schema/schema.js'
import { nearMisses } from '../../support/suggest.js'
import { alignColumns } from '../../support/terminal.js'
import type { Argument, CommandDefinition } from './definition.js'
import type { CommandOption } from './options.js'

const MAX_SUGGESTIONS = 5

function usageOf(program: string): string {
  return `Usage: ${program} <command> [options]`
}

/** The class's doc comment stands in for that of its `index`. */
function descriptionOf({ name, group, method }: CommandDefinition): string {
  return method.description || (name === group.name && group.description) || ''
}

/** The help of a name that only starts the names of commands: a class without `index`, or a folder. */
export function groupHelp(wanted: string, commands: CommandDefinition[], program: string): string | undefined {
  const members = commands.filter(({ name }) => name.startsWith(`${wanted}:`))
  if (members.length === 0) return undefined
  const description = members.find(({ group }) => group.name === wanted)?.group.description
  return (description ? `${description}\n\n` : '') + commandList(members, program)
}

export function commandList(commands: CommandDefinition[], program: string): string {
  const rows = commands.map((command) => [`  ${command.name}`, summaryOf(descriptionOf(command))])
  const list =
    rows.length > 0
      ? ['Commands:', ...alignColumns(rows), '', 'Add --help to a command to see its arguments.']
      : ['There are no commands yet. Try: wayfold make command greet']
  return `${[usageOf(program), '', ...list].join('\n')}\n`
}

export function noSuchCommand(wanted: string, commands: CommandDefinition[], program: string): string {
  const names = commands.map(({ name }) => name)
  const related = names.filter(
    (name) => name.startsWith(`${wanted}:`) || name.endsWith(`:${wanted}`) || wanted === `${name}:index`,
  )
  const near = [...new Set([...nearMisses(wanted, names), ...related])].slice(0, MAX_SUGGESTIONS)
  const hint = near.length > 0 ? `Did you mean ${near.join(' or ')}?` : `"${program}" lists the commands.`
  return `There is no command ${JSON.stringify(wanted)}. ${hint}\n${usageOf(program)}\n`
}

function withNotes(description: string | undefined, schema: Schema, notes: (string | false)[]): string {
  const { enum: choices } = schema.items ?? schema
  const all = [choices && `one of ${choices.join(', ')}`, ...notes].filter(Boolean)
  return [description && summaryOf(description), all.length > 0 && `(${all.join('; ')})`].filter(Boolean).join(' ')
}

export function argumentHelp({ parameter, schema }: Argument): string {
  return withNotes(parameter.description, schema, [
    schema.items !== undefined && 'comma-separated',
    parameter.default !== undefined && `default: ${parameter.default}`,
  ])
}

export function optionHelp({ takes, schema, valueSchema, required, negatable }: CommandOption): string {
  return withNotes(schema.description, valueSchema, [
    required && !negatable && takes !== 'count' && 'required',
    (takes === 'values' || takes === 'count') && 'can be repeated',
    schema.default !== undefined && `default: ${String(schema.default)}`,
  ])
}

/** An option's flags in commander's syntax: `-o, --out <value>`. */
export function flagsOf({ long, short, takes, valueSchema }: CommandOption): string {
  const names = short ? `-${short}, --${long}` : `--${long}`
  if (takes === 'nothing' || takes === 'count') return names
  const word = (valueSchema.items ?? valueSchema).type === 'number' ? 'number' : 'value'
  return takes === 'optional-value' ? `${names} [${word}]` : `${names} <${word}>`
}
