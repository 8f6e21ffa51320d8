import type { FastifyServerOptions } from 'fastify'
import { once, requirePackage } from '../../support/require.js'

/**
 * Loads Fastify's schema compilers on first use. Only for a server with no Fastify routes of the app's: Fastify takes
 * these for custom compilers, and then no longer matches the names in a `headers` schema in any letter case.
 */
export function lazySchemaController(): FastifyServerOptions['schemaController'] {
  const lazy = (name: string): never => {
    const load = once(() => requirePackage<() => (...args: unknown[]) => unknown>(name)())
    return ((...args: unknown[]) => load()(...args)) as never
  }
  const buildValidator = lazy('@fastify/ajv-compiler')
  const buildSerializer = lazy('@fastify/fast-json-stringify-compiler')
  return { compilersFactory: { buildValidator, buildSerializer } }
}
