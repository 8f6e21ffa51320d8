// Every app imports this file, so the server's modules run only when one of these functions is called.
import type { FastifyInstance } from 'fastify'
import type { RunOptions } from './cli/commands/run.js'
import type { App, AppOptions } from './server/api/app.js'

export type { WebSocket } from 'ws'
export type { Io } from './cli/commands/io.js'
export type { App } from './server/api/app.js'
export { defineConfig, type Config } from './server/api/config.js'
export type { Context, Settings, State } from './server/api/context.js'
export { defineMiddleware, type Middleware } from './server/api/middleware.js'
export type { AppNames } from './server/api/names.js'
export { defineRoutes } from './server/api/routes.js'
export type { FieldError } from './conventions/schema/validate/fields.js'
export { HttpError, InputError } from './server/response/http-error.js'
export { onDispose } from './server/app/modules/dispose.js'
export type { Result } from './server/response/results.js'

/**
 * Builds a Fastify server for the app in a folder, without listening. Rejects if the app has a problem.
 * @example
 * const app = await createApp()
 * const response = await app.inject('/books/7')
 * await app.close()
 */
export async function createApp(options: AppOptions = {}): Promise<App> {
  return (await import('./server/app/create.js')).createApp(options)
}

/**
 * Runs one of an app's commands, as `wayfold run` does, and gives its exit code.
 * @example
 * process.exitCode = await runCommand(process.argv.slice(2))
 */
export async function runCommand(argv: string[], options: RunOptions = {}): Promise<number> {
  return (await import('./cli/commands/run.js')).runCommand(argv, options)
}

/**
 * Mounts an app inside a Fastify server of your own.
 * @example
 * await server.register(wayfold, { root: 'handbook', prefix: '/handbook' })
 */
export default async function wayfold(instance: FastifyInstance, options: AppOptions): Promise<void> {
  return (await import('./server/app/create.js')).registerApp(instance, options)
}
