import { validateHeaderName } from 'node:http'
import type { FastifyReply } from 'fastify'
import { encodeComponent } from '../../conventions/router/urls/query.js'

/** Line ends and other unsafe characters become escapes, so that no text can end a header or add one. */
export function headerText(value: unknown): string {
  const text = String(value)
  return /[^\t\x20-\x7e]/.test(text) ? text.replace(/[^\t\x20-\x7e]+/gu, encodeComponent) : text
}

export function setHeader(reply: FastifyReply, name: string, value: unknown): void {
  validateHeaderName(name)
  if (value === undefined) reply.removeHeader(name)
  // What a rule's condition has put in `Vary` must stay, or a cache would mix its answers up.
  else if (name.toLowerCase() === 'vary') addVary(reply, headerText(value).split(/\s*,\s*/))
  else reply.header(name, Array.isArray(value) ? value.map(headerText) : headerText(value))
}

export function addVary(reply: FastifyReply, names: Iterable<string>): void {
  const listed = String(reply.getHeader('vary') ?? '')
    .split(/\s*,\s*/)
    .filter(Boolean)
  for (const name of names)
    if (!listed.some((one) => one.toLowerCase() === name.toLowerCase())) listed.push(name.toLowerCase())
  if (listed.length > 0) reply.header('vary', listed.join(', '))
}

export function attachment(fileName: string): string {
  const plain = fileName.replace(/[^\x20-\x7e]|["\\%/]/gu, '_')
  if (plain === fileName) return `attachment; filename="${plain}"`
  const encoded = encodeComponent(fileName).replace(/[()*]/g, percentEncode)
  return `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`
}

function percentEncode(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase()}`
}
