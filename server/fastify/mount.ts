import type { FastifyInstance } from 'fastify'
import { problem } from '../../conventions/problems.js'
import { messageOf } from '../../support/values.js'
import type { App } from '../api/app.js'
import { appMethods } from '../app/methods.js'
import { appFrames } from '../app/modules/errors.js'
import type { AppSnapshot } from '../app/snapshot.js'
import { decorateByDefault, unwrapReplySend } from '../internals.js'
import { sendPlainError } from '../response/send.js'
import { connectionsOf } from '../streaming/connections.js'
import { hasSocketRoutes, routeUpgrades } from '../streaming/upgrade.js'
import { NotFound } from './not-found.js'
import { addRoutes, type MountOptions, type SnapshotRef } from './routes.js'
import { recordSetupRoutes } from './setup-routes.js'

/** Puts an app on a Fastify instance: its methods, its `setup`, then its routes. */
export async function mount(instance: FastifyInstance, ref: SnapshotRef, options: MountOptions): Promise<App> {
  for (const [name, method] of Object.entries(appMethods(ref, instance.log))) {
    instance.decorate(name, method as never)
  }
  decorateByDefault(instance, 'openapi', async () => {
    const { documentOf } = await import('../app/openapi/document.js')
    return documentOf(ref.snapshot)
  })
  const app = instance as App
  ref.snapshot.app = app
  // An error handler sends the reply a second time, and that is no mistake.
  app.addHook('onError', (_request, reply, _error, done) => {
    unwrapReplySend(reply)
    done()
  })
  const notFound = new NotFound(app, options)
  await recordSetupRoutes(app, ref.snapshot, () => runSetup(app, ref.snapshot))
  // In scopes of their own, so that routes added in setup() keep Fastify's parsers and error handler.
  await app.register(async (outer) => {
    outer.setErrorHandler(sendPlainError)
    await outer.register(async (inner) => addRoutes(inner, ref, options, notFound))
  })
  app.addHook('onReady', async () => {
    // In `dev`, any save may bring the first WebSocket action.
    if (ref.snapshot.serving.dev || hasSocketRoutes(ref.snapshot)) routeUpgrades(app, ref)
  })
  app.addHook('preClose', async () => connectionsOf(app.server).close())
  app.addHook('onReady', () => ref.snapshot.events.emit({ name: 'app.ready', app }))
  app.addHook('onListen', async () => useBoundPort(app, ref.snapshot))
  app.addHook('onClose', () => ref.snapshot.events.emit({ name: 'app.close', app }))
  return app
}

async function runSetup(app: App, { project, settings }: AppSnapshot): Promise<void> {
  try {
    await settings.setup?.(app)
    await app.after()
  } catch (error) {
    const location = appFrames(error)[0] ?? { file: settings.file!, keys: ['setup'] }
    const message = `The config's setup() threw: ${messageOf(error)}`
    throw project.error([problem('load-failed', location, message, 'Correct it.')])
  }
}

/** With no `APP_URL`, absolute URLs name the port that is really listened on. */
function useBoundPort({ server }: App, { settings, address }: AppSnapshot): void {
  const bound = server.address()
  if (!settings.url && typeof bound === 'object' && bound) address.origin.port = String(bound.port)
}
