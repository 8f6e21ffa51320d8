import type { FastifyInstance } from 'fastify'
import { formatProblem, type Problem } from '../../conventions/problems.js'
import type { App, AppOptions } from '../api/app.js'
import { createServer } from '../fastify/create.js'
import { mount } from '../fastify/mount.js'
import { prefixOf } from '../fastify/not-found.js'
import { loadCheckedSnapshot } from './check.js'
import { Project } from './project.js'
import type { AppSnapshot } from './snapshot.js'

function logWarnings({ log }: FastifyInstance, { root }: Project, warnings: Problem[]): void {
  for (const one of warnings) log.warn({ code: one.code }, formatProblem(root, one))
}

/** The app as `start` serves it. With `isOpen`, the caller may add Fastify routes to it. */
export async function loadApp(project: Project, isOpen = false): Promise<{ app: App; snapshot: AppSnapshot }> {
  const { snapshot, warnings } = await loadCheckedSnapshot(project)
  const app = await createServer({ snapshot }, { isOpen })
  logWarnings(app, project, warnings)
  return { app, snapshot }
}

export async function createApp({ root = '.' }: AppOptions): Promise<App> {
  return (await loadApp(new Project({ root }), true)).app
}

export async function registerApp(instance: FastifyInstance, { root = '.' }: AppOptions): Promise<void> {
  const project = new Project({ root })
  const { snapshot, warnings } = await loadCheckedSnapshot(project, { mount: prefixOf(instance) })
  await mount(instance, { snapshot }, { isWholeServer: false, logsRequests: true })
  logWarnings(instance, project, warnings)
}
