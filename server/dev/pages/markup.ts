import { escapeHtml } from '../../../support/html.js'

/** Markup that is safe to put in a page. */
export class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | false | undefined | Part[]

function render(part: Part): string {
  if (Array.isArray(part)) return part.map(render).join('')
  if (part === false || part === undefined) return ''
  return part instanceof Markup ? part.text : escapeHtml(String(part))
}

/** A template tag that escapes every value, except other `Markup`. */
export function markup(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(strings.map((text, index) => text + render(parts[index])).join(''))
}
