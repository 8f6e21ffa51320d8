import { escapeHtml } from '../support/html.js'

/** A template's output format, which decides the content type and how values are escaped. */
export interface OutputKind {
  name: 'html' | 'xml' | 'json' | 'txt'
  contentType: string
  escape(text: string): string
}

const XML_ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&apos;' }

function escapeXml(text: string): string {
  // XML cannot hold most control characters, even as references.
  return text.replace(/[&<>"']|[^\t\n\r\x20-\uFFFD]/g, (character) => XML_ENTITIES[character] ?? '\uFFFD')
}

export const KINDS: Record<OutputKind['name'], OutputKind> = {
  html: { name: 'html', contentType: 'text/html; charset=utf-8', escape: escapeHtml },
  xml: { name: 'xml', contentType: 'application/xml; charset=utf-8', escape: escapeXml },
  json: {
    name: 'json',
    contentType: 'application/json; charset=utf-8',
    escape: (text) => JSON.stringify(text).slice(1, -1),
  },
  txt: { name: 'txt', contentType: 'text/plain; charset=utf-8', escape: (text) => text },
}

/** The last of the file's extensions that names a kind, or else HTML. */
export function kindOf(fileName: string): OutputKind {
  const last = fileName
    .split('.')
    .slice(1)
    .findLast((part) => Object.hasOwn(KINDS, part))
  return KINDS[(last ?? 'html') as OutputKind['name']]
}
