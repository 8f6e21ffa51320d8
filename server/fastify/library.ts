import type * as Fastify from 'fastify'
import { once, requirePackage } from '../../support/require.js'

export const fastifyLibrary = once(() => requirePackage<typeof Fastify>('fastify'))
