import { Readable } from 'node:stream'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { wantsHtml } from '../request/failures.js'

const POLICY = 'content-security-policy'

/** Lets the script and its socket through a Content-Security-Policy, and changes nothing else in it. */
function allowReload(policy: string, nonce: string | undefined): string {
  const directives = new Map(
    policy
      .split(';')
      .flatMap((text) => (text.trim() ? [[text.trim().split(/\s+/)[0]!, text.trim().split(/\s+/).slice(1)]] : [])),
  )
  for (const name of nonce ? ['connect-src'] : ['connect-src', 'script-src']) {
    const sources = directives.get(name) ?? directives.get('default-src')
    if (sources && !sources.includes("'self'"))
      directives.set(name, [...sources.filter((source) => source !== "'none'"), "'self'"])
  }
  const changed = [...directives].map(([name, sources]) => [name, ...sources].join(' '))
  return changed.join(';') ===
    policy
      .split(';')
      .map((text) => text.trim())
      .filter(Boolean)
      .join(';')
    ? policy
    : changed.join('; ')
}

function insert(html: string, tag: string): string {
  const end = [...html.matchAll(/<\/body\s*>/gi)].at(-1)?.index ?? html.length
  return html.slice(0, end) + tag + html.slice(end)
}

async function* withEnding(body: AsyncIterable<unknown>, tag: string): AsyncGenerator<unknown> {
  yield* body
  yield tag
}

/** Adds the reload script to a page. Fetched fragments do not ask for `text/html`, so they stay as they are. */
export function withReloadScript(
  request: FastifyRequest,
  reply: FastifyReply,
  payload: unknown,
  scriptUrl: string,
): unknown {
  const isHtml = String(reply.getHeader('content-type')).startsWith('text/html')
  if (!payload || !isHtml || !wantsHtml(request) || reply.hasHeader('content-encoding') || reply.statusCode === 206)
    return payload
  const policy = reply.getHeader(POLICY)
  const nonce = /script-src[^;]*'nonce-([\w+/=-]+)'/.exec(String(policy))?.[1]
  if (typeof policy === 'string') reply.header(POLICY, allowReload(policy, nonce))
  const tag = `<script type="module" src="${scriptUrl}"${nonce ? ` nonce="${nonce}"` : ''}></script>`
  // A cached page would carry an old version, and reload for ever.
  for (const name of ['content-length', 'etag', 'last-modified']) reply.removeHeader(name)
  reply.header('cache-control', 'no-store')
  if (typeof payload === 'string') return insert(payload, tag)
  if (Buffer.isBuffer(payload)) return Buffer.from(insert(payload.toString('latin1'), tag), 'latin1')
  return Symbol.asyncIterator in Object(payload)
    ? Readable.from(withEnding(payload as AsyncIterable<unknown>, tag), { objectMode: false })
    : payload
}
