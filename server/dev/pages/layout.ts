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

/** Escapes all that it is given, except other markup. */
export function markup(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(strings.map((text, index) => text + render(parts[index])).join(''))
}

const STYLE = `
:root { color-scheme: light dark; --page: #faf9f7; --card: #fff; --line: #e6e2dc; --text: #24211d; --dim: #6f6a62;
  --accent: #a8480b; --bad: #c0262d; --bad-soft: #fdeceb; --link: #1458c4; --keyword: #8a3ab9; --string: #1a7a4a }
@media (prefers-color-scheme: dark) { :root { --page: #171614; --card: #201f1c; --line: #37342f; --text: #ece8e1; --dim: #a39d92;
  --accent: #f2a15c; --bad: #ff8a85; --bad-soft: #43201f; --link: #86b5ff; --keyword: #d3a2f5; --string: #7fd6a4 } }
* { box-sizing: border-box }
body { margin: 0; background: var(--page); color: var(--text); font: 16px/1.5 Inter, system-ui, sans-serif }
main { max-width: 56rem; margin: 0 auto; padding: 3rem 1.25rem }
code, pre { font: 0.875rem/1.6 ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace }
a { color: var(--link) }
h1 { margin: 0.25rem 0 0; font-size: 1.625rem; line-height: 1.3; font-weight: 650; letter-spacing: -0.01em; overflow-wrap: anywhere }
h1 code { font-size: 0.92em; font-weight: 500 }
h2 { margin: 2.25rem 0 0.625rem; color: var(--dim); font-size: 0.8125rem; font-weight: 600; letter-spacing: 0.06em; text-transform: uppercase }
.status { margin: 0; color: var(--accent); font-weight: 600; overflow-wrap: anywhere }
.status.bad { color: var(--bad) }
.lead { margin: 0.75rem 0 0; font-size: 1.0625rem }
.lead code { font-size: 1rem }
.card { margin: 0 0 0.875rem; border: 1px solid var(--line); border-radius: 0.625rem; background: var(--card); overflow: hidden }
.card > * + * { border-top: 1px solid var(--line) }
.row { margin: 0; padding: 0.75rem 1rem; overflow-wrap: anywhere }
.split { display: flex; flex-wrap: wrap; gap: 0 1rem; justify-content: space-between; align-items: baseline }
.dim, footer { color: var(--dim) }
.reason { margin: 0.125rem 0 0; color: var(--accent) }
.reason::first-letter { text-transform: uppercase }
.message { white-space: pre-wrap }
pre { margin: 0; padding: 0.75rem 1rem; overflow-x: auto; tab-size: 2 }
pre.source { display: grid; padding-inline: 0 }
.source > span { padding-right: 1rem }
.source > span::before { content: attr(data-line); display: inline-block; width: 3rem; margin-right: 1rem; color: var(--dim); text-align: right }
.source > .at { background: var(--bad-soft); box-shadow: inset 3px 0 var(--bad) }
.keyword { color: var(--keyword) } .string { color: var(--string) } .comment { color: var(--dim) }
footer { margin-top: 2.5rem; font-size: 0.875rem }`

const TOKENS =
  /(\/\/.*|\{#.*?#\})|('[^']*'|"[^"]*"|`[^`]*`)|(\{[{%]|[}%]\}|\b(?:async|await|class|const|default|export|extends|from|function|if|import|let|new|private|return|static|throw)\b)/g

/** Just enough colour to read a few lines of TypeScript or Nunjucks by. */
export function highlight(code: string): Markup {
  let copied = 0
  const parts = [...code.matchAll(TOKENS)].map(({ 0: token, 1: comment, 2: quoted, index }) => {
    const before = code.slice(copied, index)
    copied = index + token.length
    return markup`${before}<span class="${comment ? 'comment' : quoted ? 'string' : 'keyword'}">${token}</span>`
  })
  return markup`${parts}${code.slice(copied)}`
}

export function page(title: string, content: Markup): string {
  return markup`<!doctype html>
<html lang="en" data-wayfold>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<main>
${content}
<footer>This page reloads when you save. Only <code>wayfold dev</code> shows it.</footer>
</main>
</body>
</html>`.text
}
