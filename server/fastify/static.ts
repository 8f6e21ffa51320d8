import path from 'node:path'
import type fastifyStatic from '@fastify/static'
import type { FastifyInstance, FastifyReply } from 'fastify'
import { requirePackage } from '../../support/require.js'
import { onDecorateReply } from '../internals.js'

type SendFile = (this: FastifyReply, name: string, folder: string, options: object) => void

let staticSendFile: SendFile | undefined

/**
 * Registers @fastify/static for its `sendFile`. Give it a scope of its own, so that the app can register the plugin
 * too. It adds no route: files in `public/` take their turn in the route table.
 */
export async function registerStatic(scope: FastifyInstance): Promise<void> {
  onDecorateReply(scope, (name, value) => {
    if (name === 'sendFile') staticSendFile = value as SendFile
  })
  const plugin = requirePackage<typeof fastifyStatic>('@fastify/static')
  await scope.register(plugin, { serve: false, dotfiles: 'allow', index: false })
}

export function sendFile(reply: FastifyReply, file: string): void {
  reply.header('x-content-type-options', 'nosniff')
  // Ranges and validators would cut or drop the body of a file that is sent as an error page.
  const isResource = reply.statusCode === 200
  const options = {
    contentType: !reply.hasHeader('content-type'),
    cacheControl: !reply.hasHeader('cache-control'),
    acceptRanges: isResource,
    etag: isResource,
    lastModified: isResource,
  }
  staticSendFile!.call(reply, `/${path.basename(file)}`, path.dirname(file), options)
}
