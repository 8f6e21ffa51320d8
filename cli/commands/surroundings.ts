import { isFatal } from '../../conventions/problems.js'
import type { App } from '../../server/api/app.js'
import type { Settings } from '../../server/config/settings.js'
import { createServer } from '../../server/fastify/create.js'
import { findProblems } from '../../server/inspect.js'
import type { Project } from '../../server/project.js'
import type { RequestContext } from '../../server/request/context.js'
import { detachedContext } from '../../server/request/detached.js'
import { loadTable, Site } from '../../server/site.js'
import { terminalLogger } from '../../server/terminal-logger.js'

/** A context for `create` and bindings, and the app if it is asked for. Logs go to standard error, clear of the output. */
export async function openSurroundings(
  project: Project,
  settings: Settings,
  withApp: boolean,
): Promise<{ ctx: RequestContext; app?: App }> {
  const site = new Site(project, settings, await loadTable(project, settings))
  const logger = terminalLogger(settings.logLevel, process.stderr)
  const ctx = detachedContext(site, logger)
  if (!withApp) return { ctx }
  const problems = (await findProblems(site)).filter(isFatal)
  if (problems.length > 0) throw project.error(problems)
  const app = await createServer({ site }, { logger })
  await app.ready()
  return { ctx, app }
}
