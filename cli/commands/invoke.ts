import { kebab } from '../../conventions/names.js'
import type { App } from '../../server/api/app.js'
import type { Settings } from '../../server/config/settings.js'
import { disposeModules } from '../../server/modules/dispose.js'
import type { Project } from '../../server/project.js'
import type { RequestContext } from '../../server/request/context.js'
import { messageOf, type Dictionary } from '../../support/values.js'
import { flush } from '../output.js'
import type { CommandDefinition, CommandInput } from './definition.js'
import type { Io } from './io.js'
import { WrongUsage } from './parse.js'

const SIGNALS = { SIGINT: 130, SIGTERM: 143 }

export interface Invocation {
  project: Project
  settings: Settings
  command: CommandDefinition
  values: Map<CommandInput, unknown>
  io: Io
}

/** Runs a command's method. The route table and Fastify load only if the command, a binding or `create` needs them. */
export async function invoke({ project, settings, command, values, io }: Invocation): Promise<unknown> {
  let app: App | undefined
  let ctx: RequestContext | undefined
  const report = (error: unknown): void => io.err(`${messageOf(error)}\n`)
  const close = async (): Promise<void> => void (await app?.close().catch(report))
  const listeners = Object.entries(SIGNALS).map(([signal, code]): [string, () => void] => [
    signal,
    () =>
      void close()
        .then(() => disposeModules(undefined, report))
        .then(flush)
        .then(() => process.exit(code)),
  ])
  for (const [signal, listener] of listeners) process.once(signal, listener)
  try {
    const needsApp = command.inputs.some(({ kind }) => kind === 'app')
    if (needsApp || settings.create || command.inputs.some((input) => input.kind === 'argument' && input.binding)) {
      ;({ app, ctx } = await (await import('./surroundings.js')).openSurroundings(project, settings, needsApp))
    }
    const args: unknown[] = []
    for (const input of command.inputs) {
      const value = input.kind === 'io' ? io : input.kind === 'app' ? app : values.get(input)
      if (input.kind !== 'argument') args.push(value)
      else if (input.parameter.rest) args.push(...(value as unknown[]))
      else if (!input.binding || value === undefined) args.push(value)
      else {
        const record = await settings.bindings[input.binding]!(value as string, ctx!)
        if (record === undefined || record === null || record === false)
          throw new WrongUsage(
            `<${kebab(input.parameter.name)}> is ${JSON.stringify(value)}, but there is no such ${input.binding}.`,
          )
        args.push(record)
      }
    }
    const Class = (await project.import(command.file))[command.exportName] as new () => Dictionary<
      (...args: unknown[]) => unknown
    >
    const instance = settings.create ? await ctx!.create(Class) : new Class()
    return await instance[command.method.name]!(...args)
  } finally {
    for (const [signal, listener] of listeners) process.off(signal, listener)
    await close()
  }
}
