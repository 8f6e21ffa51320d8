import type { App } from '../api/app.js'
import { DEFAULT_PORT, type Settings } from '../app/config/settings.js'
import { loadApp } from '../app/create.js'
import type { Project } from '../app/project.js'
import { isMissingAddress, listenError } from '../listen-errors.js'
import { prepareShutdown, STOP_SIGNALS } from './shutdown.js'

/** `wayfold start`, in one process. */
export async function serve(project: Project): Promise<void> {
  // While the app loads there is nothing to finish.
  let shutDown = async (): Promise<void> => {}
  let stopping: Promise<void> | undefined
  const stop = (): void => {
    stopping ??= shutDown().then(exit)
  }
  for (const signal of STOP_SIGNALS) process.on(signal, stop)

  const { app, snapshot } = await loadApp(project)
  const close = prepareShutdown(app, snapshot.pending)
  // Outside `listen`, so that a plugin's failure to reach its database is not taken for a fault of the port.
  await app.ready()
  shutDown = close
  await listen(app, snapshot.settings)
}

function exit(): void {
  process.stdout.write('', () => process.exit(0))
}

async function listen(app: App, { host, port = DEFAULT_PORT }: Settings): Promise<void> {
  // For `localhost`, Fastify would add a second server, whose requests it does not wait for when it closes.
  const first = host === 'localhost' ? '127.0.0.1' : (host ?? '::')
  try {
    await app.listen({ port, host: first }).catch((error: unknown) => {
      const lacksIpv6 = host === undefined && isMissingAddress(error)
      if (!lacksIpv6) throw error
      return app.listen({ port, host: '0.0.0.0' })
    })
  } catch (error) {
    throw listenError(error, host ?? '0.0.0.0', port)
  }
}
