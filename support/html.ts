const ENTITIES: Record<string, string> = {
  '"': '&quot;',
  '&': '&amp;',
  "'": '&#39;',
  '<': '&lt;',
  '>': '&gt;',
  '\\': '&#92;',
}
/** An array with no holes, since V8 keeps an object with a few number keys as a slow dictionary. */
const BY_CODE = Array.from({ length: 128 }, (_, code) => ENTITIES[String.fromCharCode(code)])
const NEEDS_ESCAPE = /[&"'<>\\]/

/** Escapes the same characters as Nunjucks, in one pass: its regular expression was most of a render's time. */
export function escapeHtml(text: string): string {
  if (!NEEDS_ESCAPE.test(text)) return text
  let escaped = ''
  let copied = 0
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    const entity = code < BY_CODE.length ? BY_CODE[code] : undefined
    if (entity === undefined) continue
    escaped += text.slice(copied, index) + entity
    copied = index + 1
  }
  return escaped + text.slice(copied)
}
