import type { FastifyInstance } from 'fastify'
import { problem } from '../../conventions/problems.js'
import { messageOf } from '../../support/values.js'
import type { App } from '../api/app.js'
import { appMethods } from '../app-methods.js'
import { appFrames } from '../modules/failures.js'
import { addWildcard, type Current } from './wildcard.js'

/** Puts an app on a Fastify instance: its methods, its `setup`, then its routes. */
export async function mount(instance: FastifyInstance, current: Current, isWholeServer: boolean): Promise<App> {
  const { project, settings } = current.site
  for (const [name, method] of Object.entries(appMethods(current, instance.log)))
    instance.decorate(name, method as never)
  const app = instance as App
  try {
    await settings.setup?.(app)
    await instance.after()
  } catch (error) {
    const place = appFrames(error)[0] ?? { file: settings.file!, keys: ['setup'] }
    throw project.error([
      problem('load-failed', place, `The config's setup() threw: ${messageOf(error)}`, 'Correct it.'),
    ])
  }
  // In a scope of its own, so that routes added in setup() keep Fastify's parsers and error handler.
  await instance.register(async (scope) => addWildcard(scope, current, isWholeServer || instance.prefix !== ''))
  instance.addHook('onReady', () => current.site.events.emit({ name: 'app.ready', app }))
  instance.addHook('onClose', () => current.site.events.emit({ name: 'app.close', app }))
  return app
}
