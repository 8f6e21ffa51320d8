import type { Proposal } from '../../../conventions/explain/proposals.js'
import type { Attempt, Trace } from '../../../conventions/explain/trace.js'
import { encodeComponent } from '../../../conventions/urls/build.js'
import type { Failure } from '../../request/failures.js'
import { highlight, markup, page, type Markup } from './layout.js'

function attemptRow({ verb, pattern, target, reason }: Attempt): Markup {
  return markup`<div class="row">
<div class="split"><code><b>${verb}</b> ${pattern}</code><code class="dim">${target}</code></div>
<p class="reason">${reason}</p>
</div>`
}

function proposalCard({ action, file, code }: Proposal, index: number): Markup {
  return markup`<div class="card">
<p class="row">${index === 0 ? action : `Or ${action.toLowerCase()}`} <code><b>${file}</b></code></p>
${code && markup`<pre>${highlight(code)}</pre>`}
</div>`
}

export function missPage(
  { statusCode, error }: Failure,
  verb: string,
  path: string,
  { tried, nearMisses, create }: Trace,
): string {
  const links = nearMisses.map(
    (url, index) =>
      markup`${index > 0 && ' or '}<a href="${url.split('/').map(encodeComponent).join('/')}"><code>${url}</code></a>`,
  )
  return page(
    `${statusCode} ${verb} ${path}`,
    markup`<p class="status">${statusCode} ${error}</p>
<h1>Nothing answers <code>${verb} ${path}</code></h1>
${links.length > 0 && markup`<p class="lead">Did you mean ${links}?</p>`}
${links.length + tried.length === 0 && markup`<p class="lead dim">No route comes close. <code>wayfold routes</code> lists them all.</p>`}
${tried.length > 0 && markup`<h2>What was tried</h2><div class="card">${tried.map(attemptRow)}</div>`}
${create.length > 0 && markup`<h2>To make it answer</h2>${create.map(proposalCard)}`}`,
  )
}
