import type { FastifyInstance } from 'fastify'
import { problem } from '../../conventions/problems.js'
import { messageOf } from '../../support/values.js'
import type { App } from '../api/app.js'
import { appMethods } from '../app/methods.js'
import { appFrames } from '../app/modules/errors.js'
import type { AppSnapshot } from '../app/snapshot.js'
import { hideFailure } from './errors.js'
import { FallThrough } from './fall-through.js'
import { addWildcard, type MountOptions, type SnapshotRef } from './wildcard.js'

/** Puts an app on a Fastify instance: its methods, its `setup`, then its routes. */
export async function mount(instance: FastifyInstance, current: SnapshotRef, mounting: MountOptions): Promise<App> {
  for (const [name, method] of Object.entries(appMethods(current, instance.log))) {
    instance.decorate(name, method as never)
  }
  const app = instance as App
  const fallThrough = new FallThrough(app, mounting)
  await runSetup(app, current.snapshot)
  // In scopes of their own, so that routes added in setup() keep Fastify's parsers and error handler.
  await app.register(async (outer) => {
    outer.setErrorHandler(hideFailure)
    await outer.register(async (inner) => addWildcard(inner, current, mounting, fallThrough))
  })
  app.addHook('onReady', () => current.snapshot.events.emit({ name: 'app.ready', app }))
  app.addHook('onListen', async () => takePort(app, current.snapshot))
  app.addHook('onClose', () => current.snapshot.events.emit({ name: 'app.close', app }))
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
function takePort({ server }: App, { settings, address }: AppSnapshot): void {
  const bound = server.address()
  if (!settings.url && typeof bound === 'object' && bound) address.origin.port = String(bound.port)
}
