import type { Proposal } from '../../../conventions/router/explain/proposals.js'
import type { Attempt } from '../../../conventions/router/explain/request.js'
import { proposalHeading, type Trace } from '../../../conventions/router/explain/trace.js'
import type { ErrorBody } from '../../response/error-body.js'
import { highlight } from './highlight.js'
import { page } from './layout.js'
import { markup, type Markup } from './markup.js'

function attemptRow({ verb, pattern, target, reason }: Attempt): Markup {
  return markup`<div class="row">
<div class="split"><code><b>${verb}</b> ${pattern}</code><code class="dim">${target}</code></div>
<p class="reason">${reason}</p>
</div>`
}

function proposalCard(proposal: Proposal, index: number): Markup {
  const { file, code } = proposal
  return markup`<div class="card">
<p class="row">${proposalHeading(proposal, index)} <code class="whole"><b>${file}</b></code></p>
${code && markup`<pre class="whole">${highlight(code, file)}</pre>`}
</div>`
}

function lead({ tried, nearMisses }: Trace): Markup | false {
  const links = nearMisses.map((url, index) => markup`${index > 0 && ' or '}<a href="${url}"><code>${url}</code></a>`)
  if (links.length > 0) return markup`<p class="lead">Did you mean ${links}?</p>`
  return (
    tried.length === 0 &&
    markup`<p class="lead dim">No route comes close. <code>wayfold routes</code> lists them all.</p>`
  )
}

export function missPage({ statusCode, error }: ErrorBody, request: string, trace: Trace): string {
  const { tried, create } = trace
  return page(
    `${statusCode} ${request}`,
    markup`<p class="status">${statusCode} ${error}</p>
<h1>Nothing answers <code>${request}</code></h1>
${lead(trace)}
${tried.length > 0 && markup`<h2>What was tried</h2><div class="card">${tried.map(attemptRow)}</div>`}
${create.length > 0 && markup`<h2>To make it answer</h2>${create.map(proposalCard)}`}`,
  )
}
