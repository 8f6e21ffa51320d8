import { Markup, markup } from './markup.js'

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
.reason { margin: 0.125rem 0 0; padding-left: 1.125rem; color: var(--accent) }
.reason::before { content: "×"; float: left; margin-left: -1.125rem; font-weight: 700 }
.whole { user-select: all }
.message { white-space: pre-wrap }
pre { margin: 0; padding: 0.75rem 1rem; overflow-x: auto; tab-size: 2 }
pre.source { --gutter: 3.75rem; display: grid; padding-inline: 0; white-space: pre-wrap; overflow-wrap: anywhere }
.source > span { position: relative; min-height: 1lh; padding: 0 1rem 0 calc(var(--gutter) + 4ch); text-indent: -4ch }
.source > span::before { content: attr(data-line); position: absolute; left: 0; width: calc(var(--gutter) - 1rem); color: var(--dim);
  text-align: right; text-indent: 0 }
.source > .at { background: var(--bad-soft); box-shadow: inset 3px 0 var(--bad) }
.keyword { color: var(--keyword) } .string { color: var(--string) } .comment { color: var(--dim) }
@media (max-width: 36rem) { main { padding: 1.5rem 0.875rem } h1 { font-size: 1.3rem } code, pre { font-size: 0.8125rem }
  pre.source { --gutter: 3rem } }
footer { margin-top: 2.5rem; font-size: 0.875rem }`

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
