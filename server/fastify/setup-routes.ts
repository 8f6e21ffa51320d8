import type { FastifyInstance } from 'fastify'
import { warnOfFastifyRoutes, type FastifyRoute } from '../../conventions/guards/prefix-warnings.js'
import type { Problem } from '../../conventions/problems.js'
import { toList } from '../../support/values.js'
import { appFrames } from '../app/modules/errors.js'
import type { AppSnapshot } from '../app/snapshot.js'
import { onFastifyRoute } from './announced-routes.js'

const recorded = new WeakMap<FastifyInstance, FastifyRoute[]>()

/** Records the Fastify routes that `setup` adds, itself or through plugins. */
export async function recordSetupRoutes(
  app: FastifyInstance,
  { settings, address }: AppSnapshot,
  setup: () => Promise<void>,
): Promise<void> {
  if (!settings.setup) return setup()
  const routes: FastifyRoute[] = []
  let isRecording = true
  onFastifyRoute(app, ({ method, url: fullUrl }) => {
    const url = fullUrl.slice(address.mount.length)
    // Fastify adds a HEAD route for each GET.
    if (!isRecording || (method === 'HEAD' && routes.some((route) => route.url === url))) return
    const location = appFrames(new Error())[0] ?? { file: settings.file!, keys: ['setup'] }
    routes.push({ verb: toList(method).join(', '), url, location })
  })
  await setup()
  isRecording = false
  recorded.set(app, routes)
}

export function setupRouteWarnings(app: FastifyInstance, { table }: AppSnapshot): Problem[] {
  return warnOfFastifyRoutes(table.guardedPrefixes, recorded.get(app) ?? [])
}
