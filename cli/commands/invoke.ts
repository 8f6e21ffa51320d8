import type { Settings } from '../../server/app/config/settings.js'
import type { Project } from '../../server/app/project.js'
import { isFound } from '../../server/request/input/arguments.js'
import { serviceOf } from '../../server/request/input/services.js'
import type { Dictionary } from '../../support/values.js'
import type { CommandContext } from './context.js'
import type { CommandDefinition, CommandInput } from './definition.js'
import type { Io } from './io.js'
import { CommandUsageError, labelOf } from './values.js'

export interface Invocation {
  project: Project
  settings: Settings
  command: CommandDefinition
  values: Map<CommandInput, unknown>
  io: Io
}

type CommandClass = new () => Dictionary<(...args: unknown[]) => unknown>

/** Runs a command's method. The route table loads only if the command, a binding, a service or `create` needs it. */
export async function invoke(invocation: Invocation): Promise<unknown> {
  const { settings, command } = invocation
  const needsSnapshot = (input: CommandInput): boolean =>
    input.kind === 'app' || input.kind === 'service' || (input.kind === 'argument' && input.binding !== undefined)
  if (!settings.create && !command.inputs.some(needsSnapshot)) return call(invocation)
  const { withCommandContext } = await import('./context.js')
  return withCommandContext(invocation, (context) => call(invocation, context))
}

async function call(invocation: Invocation, context?: CommandContext): Promise<unknown> {
  const { project, settings, command } = invocation
  const args: unknown[][] = []
  for (const input of command.inputs) args.push(await argumentsFor(input, invocation, context))
  const Class = (await project.import(command.file))[command.exportName] as CommandClass
  const instance = settings.create ? await context!.state.create(Class) : new Class()
  return instance[command.method.name]!(...args.flat())
}

/** One value, or any number for a rest parameter. */
async function argumentsFor(
  input: CommandInput,
  { settings, values, io }: Invocation,
  context?: CommandContext,
): Promise<unknown[]> {
  if (input.kind === 'io') return [io]
  if (input.kind === 'app') return [context!.app]
  if (input.kind === 'service') return [await serviceOf(context!.state, input.service)]
  const value = values.get(input)
  if (input.kind !== 'argument' || value === undefined) return [value]
  if (input.parameter.rest) return value as unknown[]
  if (!input.binding) return [value]
  const record = await settings.bindings[input.binding]!(value as string, context!.state.ctx)
  if (isFound(record)) return [record]
  throw new CommandUsageError(`${labelOf(input)} is ${JSON.stringify(value)}, but there is no such ${input.binding}.`)
}
