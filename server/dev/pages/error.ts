import { count } from '../../../support/values.js'
import type { ErrorReport } from './error-report.js'
import { highlight } from './highlight.js'
import { page } from './layout.js'
import { markup, type Markup } from './markup.js'

export interface MatchedRoute {
  name: string
  target: string
  pattern: string
  params: Record<string, string>
}

const MAX_TITLE_LENGTH = 300

function sourceLines({ file = '', line, source }: ErrorReport): Markup {
  const lines = source.map(
    ({ number, text }) =>
      markup`<span data-line="${number}" class="${number === line ? 'at' : ''}">${highlight(text, file)}</span>`,
  )
  return markup`<pre class="source">${lines}</pre>`
}

function reportCard(report: ErrorReport, title: string): Markup {
  const { kind, message, fix, file, line, column, source, stack, isCause } = report
  const location = file ? [file, line, column].filter(Boolean).join(':') : 'Outside the app’s own files'
  const messageRow = message.includes('\n')
    ? markup`<pre>${message}</pre>`
    : markup`<p class="row message">${message}</p>`
  return markup`${isCause && markup`<h2>Caused by</h2>`}<div class="card">
<div class="row split"><code><b>${location}</b></code><code class="dim">${kind}</code></div>
${message !== '' && message !== title && messageRow}
${source.length > 0 && sourceLines(report)}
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

function titleOf(reports: ErrorReport[]): string {
  const problems = reports.filter(({ isCause }) => !isCause).length
  if (problems > 1) return `The app has ${count(problems, 'problem')}`
  const { message, kind } = reports[0]!
  return message.split('\n')[0]!.slice(0, MAX_TITLE_LENGTH) || kind
}

export function errorPage(request: string, reports: ErrorReport[], route: MatchedRoute | undefined): string {
  const title = titleOf(reports)
  return page(
    `500 ${title}`,
    markup`<p class="status bad">500 on ${request}</p>
<h1>${title}</h1>
<h2>Where</h2>
${reports.map((report) => reportCard(report, title))}
${route && routeCard(route)}`,
  )
}
