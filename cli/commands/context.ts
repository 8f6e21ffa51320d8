import { isFatal } from '../../conventions/problems.js'
import type { App } from '../../server/api/app.js'
import { findProblems } from '../../server/app/check.js'
import { disposeModules } from '../../server/app/modules/dispose.js'
import { AppSnapshot, loadTable } from '../../server/app/snapshot.js'
import { createServer } from '../../server/fastify/create.js'
import { terminalLogger } from '../../server/loggers.js'
import { detachedState } from '../../server/request/detached.js'
import type { RequestState } from '../../server/request/state.js'
import { once } from '../../support/require.js'
import { messageOf } from '../../support/values.js'
import { flush } from '../output.js'
import type { Invocation } from './invoke.js'

/** A context for `create`, bindings and services, and the app if the command asks for it. */
export interface CommandContext {
  state: RequestState
  app?: App
}

const SIGNAL_CODES = { SIGINT: 130, SIGTERM: 143 }

/** Runs `work`, and closes the app however that ends. Logs go to standard error, clear of the output. */
export async function withCommandContext(
  { project, settings, command, io }: Invocation,
  work: (context: CommandContext) => Promise<unknown>,
): Promise<unknown> {
  const snapshot = new AppSnapshot(project, settings, await loadTable(project, settings))
  const logger = terminalLogger(settings, process.stderr)
  const state = detachedState(snapshot, logger)
  if (!command.inputs.some(({ kind }) => kind === 'app')) return work({ state })

  const problems = (await findProblems(snapshot)).filter(isFatal)
  if (problems.length > 0) throw project.error(problems)
  const app = await createServer({ snapshot }, { logger })
  const report = (error: unknown): void => io.err(`${messageOf(error)}\n`)
  const close = once((): Promise<unknown> => app.close().catch(report))
  const release = onSignal(async () => {
    await close()
    await disposeModules(undefined, report)
  })
  try {
    await app.ready()
    return await work({ state, app })
  } finally {
    await close()
    await release()
  }
}

/**
 * Tidies up and exits on Ctrl-C or SIGTERM, until the function that it gives is called. A second signal ends the
 * process at once. Only a command with an app needs this: a listener would keep Ctrl-C from stopping a busy loop.
 */
function onSignal(tidyUp: () => Promise<void>): () => Promise<void> | undefined {
  let exiting: Promise<void> | undefined
  const release = (): Promise<void> | undefined => {
    for (const signal of Object.keys(SIGNAL_CODES)) process.off(signal, listener)
    return exiting
  }
  const listener = (signal: keyof typeof SIGNAL_CODES): void => {
    release()
    exiting = tidyUp()
      .then(flush)
      .then(() => process.exit(SIGNAL_CODES[signal]))
  }
  for (const signal of Object.keys(SIGNAL_CODES)) process.on(signal, listener)
  return release
}
