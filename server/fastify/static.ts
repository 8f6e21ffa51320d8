import type { Stats } from 'node:fs'
import path from 'node:path'
import { Readable } from 'node:stream'
import type fastifyStatic from '@fastify/static'
import type { FastifyReply } from 'fastify'
import type * as Fastify from 'fastify'
import { statOf } from '../../support/paths.js'
import { once, requirePackage } from '../../support/require.js'
import { onDecorateReply } from '../internals.js'
import { HttpError } from '../response/http-error.js'
import {
  CONDITIONAL_HEADERS,
  parseHttpDate,
  rangesOf,
  statusOfConditions,
  type Validators,
} from '../response/preconditions.js'
import { lazySchemaController } from './schema-compilers.js'

type SendFile = (this: FastifyReply, name: string, folder: string, options: object) => void

const OWN_HEADERS = { cacheControl: false, etag: false, lastModified: false }

let staticSendFile: SendFile | undefined

/**
 * Takes `sendFile` from @fastify/static when the first file is sent, since the plugin is slow to load. By then the app's
 * Fastify has started and takes no more plugins, so it goes on one of its own, which never listens.
 */
const loadSendFile = once(async (): Promise<void> => {
  const host = requirePackage<typeof Fastify>('fastify').fastify({ schemaController: lazySchemaController() })
  onDecorateReply(host, (name, value) => {
    if (name === 'sendFile') staticSendFile = value as SendFile
  })
  const plugin = requirePackage<typeof fastifyStatic>('#fastify-static')
  await host.register(plugin, { serve: false, dotfiles: 'allow', index: false })
})

/** Conditions and ranges are decided here, since the plugin knows only its own ETag and applies them to any verb. */
export function sendFile(reply: FastifyReply, file: string): void {
  const { raw, method } = reply.request
  const { headers } = raw
  const stats = statOf(file)
  reply.header('x-content-type-options', 'nosniff')
  if (!reply.hasHeader('cache-control')) reply.header('cache-control', 'public, max-age=0')
  // A file that is sent as an error page is not what the URL names, and another verb's action has already run.
  const validators = reply.statusCode === 200 && stats && setValidators(reply, stats)
  const isRead = Boolean(validators) && (method === 'GET' || method === 'HEAD')
  if (CONDITIONAL_HEADERS.some((name) => name in headers)) {
    const status = validators && isRead ? statusOfConditions(headers, validators) : 200
    if (status === 304) return sendNotModified(reply)
    const ranges = validators && method === 'GET' ? rangesOf(headers, validators, stats.size) : undefined
    if (status === 412 || ranges?.length === 0) {
      reply.removeHeader('cache-control').header('content-range', `bytes */${stats!.size}`)
      throw new HttpError(status === 412 ? 412 : 416)
    }
    raw.headers = Object.fromEntries(Object.entries(headers).filter(([name]) => !CONDITIONAL_HEADERS.includes(name)))
    if (ranges) raw.headers.range = `bytes=${ranges.join()}`
  }
  const options = { ...OWN_HEADERS, contentType: !reply.hasHeader('content-type'), acceptRanges: isRead }
  const send = (): void => staticSendFile!.call(reply, `/${path.basename(file)}`, path.dirname(file), options)
  if (staticSendFile) send()
  else loadSendFile().then(send, (error: unknown) => reply.send(error))
}

/** Adds those that the app has not set. */
function setValidators(reply: FastifyReply, { size, mtime }: Stats): Validators {
  if (!reply.hasHeader('etag')) reply.header('etag', `W/"${size.toString(16)}-${mtime.getTime().toString(16)}"`)
  // A date in the future would hide every change until then.
  if (!reply.hasHeader('last-modified'))
    reply.header('last-modified', new Date(Math.min(mtime.getTime(), Date.now())).toUTCString())
  return { etag: String(reply.getHeader('etag')), modified: parseHttpDate(String(reply.getHeader('last-modified'))) }
}

function sendNotModified(reply: FastifyReply): void {
  for (const name of ['content-type', 'content-length', 'content-encoding', 'content-language'])
    reply.removeHeader(name)
  // As a stream, like the file: `cacheIfCurrent` has its last look at the headers when one is piped.
  reply.code(304).send(Readable.from([]))
}
