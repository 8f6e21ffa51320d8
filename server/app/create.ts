import type { FastifyInstance } from 'fastify'
import { formatProblem, type Problem } from '../../conventions/problems.js'
import type { App, AppOptions } from '../api/app.js'
import { createServer } from '../fastify/create.js'
import { prefixOf } from '../fastify/fall-through.js'
import { mount } from '../fastify/mount.js'
import { loadCheckedSite } from './check.js'
import { Project } from './project.js'
import type { Site } from './snapshot.js'

function logWarnings({ log }: FastifyInstance, { root }: Project, warnings: Problem[]): void {
  for (const one of warnings) log.warn({ code: one.code }, formatProblem(root, one))
}

/** The app as `start` serves it. */
export async function openApp(project: Project): Promise<{ app: App; site: Site }> {
  const { site, warnings } = await loadCheckedSite(project)
  const app = await createServer({ site })
  logWarnings(app, project, warnings)
  return { app, site }
}

export async function createApp({ root = '.' }: AppOptions): Promise<App> {
  return (await openApp(new Project({ root }))).app
}

export async function registerApp(instance: FastifyInstance, { root = '.' }: AppOptions): Promise<void> {
  const project = new Project({ root })
  const { site, warnings } = await loadCheckedSite(project, { mount: prefixOf(instance) })
  await mount(instance, { site }, { isWholeServer: false, logsRequests: true })
  logWarnings(instance, project, warnings)
}
