import type { FastifyServerOptions } from 'fastify'
import { once, requirePackage } from '../../support/require.js'

/** Loads Fastify's schema compilers on first use. A server that may get routes needs `markCompilersAsDefault` too. */
export function lazySchemaController(): FastifyServerOptions['schemaController'] {
  const lazy = (name: string): never => {
    const load = once(() => requirePackage<() => (...args: unknown[]) => unknown>(name)())
    return ((...args: unknown[]) => load()(...args)) as never
  }
  const buildValidator = lazy('@fastify/ajv-compiler')
  const buildSerializer = lazy('@fastify/fast-json-stringify-compiler')
  return { compilersFactory: { buildValidator, buildSerializer } }
}
