import type { FastifyInstance } from 'fastify'
import { problem } from '../../conventions/problems.js'
import { messageOf } from '../../support/values.js'
import type { App } from '../api/app.js'
import { appMethods } from '../app/methods.js'
import { appFrames } from '../app/modules/errors.js'
import type { Site } from '../app/snapshot.js'
import { hideFailure } from './errors.js'
import { FallThrough } from './fall-through.js'
import { addWildcard, type Current, type Hosting } from './wildcard.js'

/** Puts an app on a Fastify instance: its methods, its `setup`, then its routes. */
export async function mount(instance: FastifyInstance, current: Current, hosting: Hosting): Promise<App> {
  for (const [name, method] of Object.entries(appMethods(current, instance.log))) {
    instance.decorate(name, method as never)
  }
  const app = instance as App
  const fallThrough = new FallThrough(app, hosting)
  await runSetup(app, current.site)
  // In scopes of their own, so that routes added in setup() keep Fastify's parsers and error handler.
  await app.register(async (outer) => {
    outer.setErrorHandler(hideFailure)
    await outer.register(async (inner) => addWildcard(inner, current, hosting, fallThrough))
  })
  app.addHook('onReady', () => current.site.events.emit({ name: 'app.ready', app }))
  app.addHook('onListen', async () => takePort(app, current.site))
  app.addHook('onClose', () => current.site.events.emit({ name: 'app.close', app }))
  return app
}

async function runSetup(app: App, { project, settings }: Site): Promise<void> {
  try {
    await settings.setup?.(app)
    await app.after()
  } catch (error) {
    const place = appFrames(error)[0] ?? { file: settings.file!, keys: ['setup'] }
    const message = `The config's setup() threw: ${messageOf(error)}`
    throw project.error([problem('load-failed', place, message, 'Correct it.')])
  }
}

/** With no `APP_URL`, absolute URLs name the port that is really listened on. */
function takePort({ server }: App, { settings, address }: Site): void {
  const bound = server.address()
  if (!settings.url && typeof bound === 'object' && bound) address.origin.port = String(bound.port)
}
