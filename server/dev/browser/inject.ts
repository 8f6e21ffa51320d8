import { Readable } from 'node:stream'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { KINDS } from '../../../views/kinds.js'
import { wantsHtml } from '../../response/errors.js'
import { dataPage, type DataSource } from '../pages/data.js'
import { allowReloadScript } from './csp.js'

const HTML = /^text\/html\b/i
/** The values of `Sec-Fetch-Dest` that a browser shows as a document. A `fetch()` sends `empty`. */
const DOCUMENTS = ['document', 'iframe', 'frame']

function insert(html: string, tag: string): string {
  const end = [...html.matchAll(/<\/body\s*>/gi)].at(-1)?.index ?? html.length
  return html.slice(0, end) + tag + html.slice(end)
}

async function* withSuffix(body: AsyncIterable<unknown>, tag: string): AsyncGenerator<unknown> {
  yield* body
  yield tag
}

function isPage(request: FastifyRequest, reply: FastifyReply): boolean {
  const isHtml = HTML.test(String(reply.getHeader('content-type')))
  const isWhole = ![204, 205, 206, 304].includes(reply.statusCode) && !reply.hasHeader('content-encoding')
  const destination = request.headers['sec-fetch-dest']
  return isHtml && isWhole && (destination ? DOCUMENTS.includes(String(destination)) : wantsHtml(request))
}

/** Whether a browser tab is navigating to this URL. */
export function isTab({ method, headers }: FastifyRequest): boolean {
  return method === 'GET' && headers['sec-fetch-dest'] === 'document'
}

/** Puts a JSON or empty response in a page, which can carry the reload script. */
export function withDataPage(
  request: FastifyRequest,
  reply: FastifyReply,
  payload: unknown,
  source: DataSource,
): unknown {
  const { statusCode } = reply
  const type = String(reply.getHeader('content-type'))
  const text = typeof payload === 'string' || Buffer.isBuffer(payload) ? payload.toString() : (payload ?? '')
  const isRedirect = statusCode >= 300 && statusCode < 400
  const isDownload = /^attachment\b/i.test(String(reply.getHeader('content-disposition')))
  if (typeof text !== 'string' || isRedirect || isDownload || reply.hasHeader('content-encoding')) return payload
  if (text === '' ? HTML.test(type) : !/^application\/([\w.-]+\+)?json\b(?!-)/i.test(type)) return payload
  // On these, a browser would stay on the page that it came from.
  if (statusCode === 204 || statusCode === 205) reply.code(200)
  // The app's policy was not written for this page's styles.
  reply.type(KINDS.html.contentType).removeHeader('content-security-policy')
  return dataPage(`GET ${request.url}`, statusCode, text, source)
}

/** Adds the reload script to a page. A fetched fragment stays as it is. */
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
