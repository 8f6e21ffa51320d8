import { count } from '../../../support/values.js'
import type { Finding } from '../findings.js'
import { highlight, markup, page, type Markup } from './layout.js'

export interface MatchedRoute {
  name: string
  target: string
  pattern: string
  params: Record<string, string>
}

function findingCard({ kind, message, fix, file, line, source, stack }: Finding, withMessage: boolean): Markup {
  const lines = source.map(
    ({ number, text }) =>
      markup`<span data-line="${number}" class="${number === line ? 'at' : ''}">${highlight(text)}</span>`,
  )
  return markup`<div class="card">
<div class="row split"><code><b>${file ? `${file}:${line}` : 'Outside the app’s own files'}</b></code><code class="dim">${kind}</code></div>
${withMessage && (message.includes('\n') ? markup`<pre>${message}</pre>` : markup`<p class="row message">${message}</p>`)}
${lines.length > 0 && markup`<pre class="source">${lines}</pre>`}
${fix && markup`<p class="row"><b>Fix:</b> ${fix}</p>`}
${stack.length > 1 && markup`<pre class="dim">${stack.join('\n')}</pre>`}
</div>`
}

function routeCard({ name, target, pattern, params }: MatchedRoute): Markup {
  const values = Object.entries(params).map(([key, value]) => `${key} = ${JSON.stringify(value)}`)
  return markup`<h2>The route that matched</h2>
<div class="card">
<div class="row split"><code><b>${pattern}</b> <span class="dim">${name}</span></code><code>${target}</code></div>
${values.length > 0 && markup`<pre>${values.join('\n')}</pre>`}
</div>`
}

export function errorPage(request: string, findings: Finding[], route: MatchedRoute | undefined): string {
  const { message, fix } = findings[0]!
  const isList = fix !== undefined && findings.length > 1
  const title = isList ? `The app has ${count(findings.length, 'problem')}` : message.split('\n')[0]!.slice(0, 300)
  return page(
    `500 ${title}`,
    markup`<p class="status bad">500 on ${request}</p>
<h1>${title}</h1>
<h2>Where</h2>
${findings.map((finding, index) => findingCard(finding, index > 0 || finding.message !== title))}
${route && routeCard(route)}`,
  )
}
