import { validateHeaderName, validateHeaderValue } from 'node:http'
import type contentDisposition from 'content-disposition'
import type { FastifyReply } from 'fastify'
import { encodeComponent } from '../../conventions/router/urls/query.js'
import { requirePackage } from '../../support/require.js'

const MAX_NAMES = 200
/** Names that have been checked, each with its lower case. */
const validNames = new Map<string, string>()

/** Line ends and other unsafe characters become escapes, so that no text can end a header or add one. */
export function headerText(value: unknown): string {
  const text = String(value)
  // For a short text, a loop is quicker than a regular expression.
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    if (code < 0x20 || code > 0x7e) return text.replace(/[^\t\x20-\x7e]+/gu, encodeComponent)
  }
  return text
}

export function setHeader(reply: FastifyReply, name: string, value: unknown): void {
  const key = validNames.get(name) ?? checkName(name)
  if (value === undefined) reply.removeHeader(key)
  // The headers that a `when` has added to `Vary` must stay, or a cache would mix up the responses.
  else if (key === 'vary') addVary(reply, headerText(value).split(/\s*,\s*/))
  else reply.header(key, Array.isArray(value) ? value.map(headerText) : headerText(value))
}

function checkName(name: string): string {
  validateHeaderName(name)
  const key = name.toLowerCase()
  if (validNames.size < MAX_NAMES) validNames.set(name, key)
  return key
}

/** Throws for a header that Node would reject, and removes it. After a callback hook, nothing would catch Node's error. */
export function validateHeaders(reply: FastifyReply): void {
  for (const [name, value] of Object.entries(reply.getHeaders())) {
    try {
      validateHeaderName(name)
      validateHeaderValue(name, value as string)
    } catch (error) {
      reply.removeHeader(name)
      throw error
    }
  }
}

export function addVary(reply: FastifyReply, names: Iterable<string>): void {
  const listed = String(reply.getHeader('vary') ?? '')
    .split(/\s*,\s*/)
    .filter(Boolean)
  for (const name of names)
    if (!listed.some((one) => one.toLowerCase() === name.toLowerCase())) listed.push(name.toLowerCase())
  if (listed.length > 0) reply.header('vary', listed.join(', '))
}

/** The `Content-Disposition` of a download. The name may come from a visitor. */
export function attachment(fileName: string): string {
  const name = fileName.replace(/[\\/]|\p{Cs}/gu, '_')
  // The library's own fallback may hold Latin-1, which browsers decode in different ways.
  const fallback = name.replace(/[^\x20-\x7e]|["%]/gu, '_')
  return requirePackage<typeof contentDisposition>('content-disposition')(name, { fallback })
}

export function isEventStreamType(header: unknown): boolean {
  return /^text\/event-stream\b/i.test(String(header))
}
