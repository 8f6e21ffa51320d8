const ENTITIES: Record<number, string | undefined> = {
  34: '&quot;',
  38: '&amp;',
  39: '&#39;',
  60: '&lt;',
  62: '&gt;',
  92: '&#92;',
}
const NEEDS_ESCAPE = /[&"'<>\\]/

/** Escapes the same characters as Nunjucks, in one pass: its regular expression was most of a render's time. */
export function escapeHtml(text: string): string {
  if (!NEEDS_ESCAPE.test(text)) return text
  let escaped = ''
  let copied = 0
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    const entity = code <= 92 ? ENTITIES[code] : undefined
    if (entity === undefined) continue
    escaped += text.slice(copied, index) + entity
    copied = index + 1
  }
  return escaped + text.slice(copied)
}
