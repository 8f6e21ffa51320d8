import type { FastifyInstance } from 'fastify'
import { formatProblem, isFatal, type Problem } from '../../conventions/problems.js'
import type { App, AppOptions } from '../api/app.js'
import { createServer } from '../fastify/create.js'
import { mount } from '../fastify/mount.js'
import { prefixOf } from '../fastify/not-found.js'
import { setupRouteWarnings } from '../fastify/setup-routes.js'
import { loadCheckedSnapshot } from './check.js'
import { testRunnerImport } from './modules/loader.js'
import { Project } from './project.js'
import type { AppSnapshot } from './snapshot.js'
import { TemplateChecks } from './template-checks/checks.js'
import { applyWarningRules } from './warnings.js'

/** Logs the warnings, with the templates' and those that only running `setup` can show. Under `--strict`, those stop the app. */
async function reportWarnings(app: FastifyInstance, snapshot: AppSnapshot, warnings: Problem[]): Promise<void> {
  const { project } = snapshot
  const more = [...setupRouteWarnings(app, snapshot), ...(await new TemplateChecks(snapshot).names())]
  const all = [...warnings, ...applyWarningRules(snapshot, more)]
  if (all.some(isFatal)) {
    await app.close()
    throw project.error(all)
  }
  for (const one of all) app.log.warn({ code: one.code }, formatProblem(project.root, one))
}

function warnOfVitest(): void {
  if (!process.env.VITEST || testRunnerImport()) return
  const fix = "Add plugins: [wayfold()], from 'wayfold/vitest', to vitest.config.ts."
  process.emitWarning(`The app and its Vitest tests each get their own copy of a module. ${fix}`, {
    code: 'WAYFOLD_VITEST',
  })
}

/** The app as `start` serves it. */
export async function loadApp(project: Project): Promise<{ app: App; snapshot: AppSnapshot }> {
  const { snapshot, warnings } = await loadCheckedSnapshot(project)
  const app = await createServer({ snapshot })
  await reportWarnings(app, snapshot, warnings)
  return { app, snapshot }
}

export async function createApp({ root = '.' }: AppOptions): Promise<App> {
  warnOfVitest()
  return (await loadApp(new Project({ root }))).app
}

export async function registerApp(instance: FastifyInstance, { root = '.' }: AppOptions): Promise<void> {
  warnOfVitest()
  const project = new Project({ root })
  const { snapshot, warnings } = await loadCheckedSnapshot(project, { mount: prefixOf(instance) })
  await mount(instance, { snapshot }, { isWholeServer: false, logsRequests: true })
  await reportWarnings(instance, snapshot, warnings)
}
