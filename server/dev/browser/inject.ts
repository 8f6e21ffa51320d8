import { Readable } from 'node:stream'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { wantsHtml } from '../../response/errors.js'
import { allowReloadScript } from './csp.js'

function insert(html: string, tag: string): string {
  const end = [...html.matchAll(/<\/body\s*>/gi)].at(-1)?.index ?? html.length
  return html.slice(0, end) + tag + html.slice(end)
}

async function* withSuffix(body: AsyncIterable<unknown>, tag: string): AsyncGenerator<unknown> {
  yield* body
  yield tag
}

function isPage(request: FastifyRequest, reply: FastifyReply): boolean {
  const isHtml = /^text\/html\b/i.test(String(reply.getHeader('content-type')))
  const isWhole = ![204, 205, 206, 304].includes(reply.statusCode) && !reply.hasHeader('content-encoding')
  return isHtml && isWhole && wantsHtml(request)
}

/** Adds the reload script to a page. Fetched fragments do not ask for `text/html`, so they stay as they are. */
export function withReloadScript(
  request: FastifyRequest,
  reply: FastifyReply,
  payload: unknown,
  scriptUrl: string,
): unknown {
  const isStream = Symbol.asyncIterator in Object(payload)
  // An empty page gets it too: that is what a template is between its creation and its first save.
  if (!(typeof payload === 'string' || Buffer.isBuffer(payload) || isStream) || !isPage(request, reply)) return payload
  const nonce = allowReloadScript(reply)
  const tag = `<script type="module" src="${scriptUrl}"${nonce ? ` nonce="${nonce}"` : ''}></script>`
  // A cached page would carry an old version, and reload for ever.
  for (const name of ['content-length', 'etag', 'last-modified']) reply.removeHeader(name)
  reply.header('cache-control', 'no-store')
  if (typeof payload === 'string') return insert(payload, tag)
  if (Buffer.isBuffer(payload)) return Buffer.from(insert(payload.toString('latin1'), tag), 'latin1')
  return Readable.from(withSuffix(payload as AsyncIterable<unknown>, tag), { objectMode: false })
}
