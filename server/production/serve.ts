import { setTimeout as delay } from 'node:timers/promises'
import type { App } from '../api/app.js'
import { DEFAULT_PORT } from '../config/settings.js'
import { openApp } from '../create-app.js'
import { isMissingAddress, listenError } from '../listen-errors.js'
import { disposeModules } from '../modules/dispose.js'
import type { Project } from '../project.js'

const IDLE_SWEEP_MS = 50
const CLEAN_UP_MS = 5000

/** `wayfold start`, in one process. */
export async function serve(project: Project): Promise<void> {
  const { app, site } = await openApp(project)
  const { host, port = DEFAULT_PORT, limits } = site.settings
  let stopping: Promise<void> | undefined
  for (const signal of ['SIGTERM', 'SIGINT'])
    process.on(signal, () => void (stopping ??= stop(app, limits.requestTime)))
  try {
    await app.listen({ port, host: host ?? '::' }).catch((error: unknown) => {
      if (host !== undefined || !isMissingAddress(error)) throw error
      return app.listen({ port, host: '0.0.0.0' })
    })
  } catch (error) {
    throw listenError(error, host ?? '0.0.0.0', port)
  }
}

/** Finishes the requests in flight, but waits no longer for them than `patience`. */
async function stop(app: App, patience: number): Promise<void> {
  app.log.info('Stopping')
  // Node closes the connections that are idle when it starts closing, and not those that become idle later.
  setInterval(() => app.server.closeIdleConnections(), IDLE_SWEEP_MS)
  setTimeout(() => {
    app.log.warn(`Ending the requests that are still running after ${patience} ms`)
    app.server.closeAllConnections()
  }, patience)
  const logError = (error: unknown): void => app.log.error({ err: error }, 'Closing failed')
  const closed = app
    .close()
    .catch(logError)
    .then(() => disposeModules(undefined, logError))
  await Promise.race([closed, delay(patience + CLEAN_UP_MS)])
  process.stdout.write('', () => process.exit(0))
}
