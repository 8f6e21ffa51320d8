import path from 'node:path'
import { viewFolderOf } from '../../../conventions/catalog/ownership.js'
import { actionOf, describeTarget, type Route } from '../../../conventions/table/route.js'
import { relativeName } from '../../../support/paths.js'
import type { AppSnapshot } from '../../app/snapshot.js'
import { page } from './layout.js'
import { markup } from './markup.js'

/** What to say about the route that responded. */
export interface DataSource {
  target: string
  /** From the app's root. */
  template?: string
  hasTemplate: boolean
}

export function dataSourceOf(route: Route, { project, settings }: AppSnapshot): DataSource {
  const action = actionOf(route)
  let file = route.template?.file
  if (!file && action) {
    const [block, folder] = viewFolderOf(action.controller)
    file = path.join(block.viewsFolder!, folder, action.stem + settings.templateExtensions[0])
  }
  const template = file && relativeName(project.root, file)
  return { target: describeTarget(route), template, hasTemplate: route.template !== undefined }
}

/** JSON is indented only where parsing it loses nothing, as it would the digits of a very large number. */
function indented(json: string): string {
  try {
    const value: unknown = JSON.parse(json)
    return JSON.stringify(value) === json ? JSON.stringify(value, null, 2) : json
  } catch {
    return json
  }
}

/** Shows a JSON or empty response to a browser tab, which could not reload itself from the bare response. */
export function dataPage(request: string, status: number, json: string, source: DataSource): string {
  const { target, template, hasTemplate } = source
  const advice = hasTemplate ? 'Its template is' : 'To render it as a page, create'
  return page(
    `${status} ${request}`,
    markup`<p class="status">${status} on ${request}</p>
<h1><code>${target}</code> returned ${json ? 'JSON' : 'nothing'}</h1>
${template && markup`<p class="lead">${advice} <code class="whole"><b>${template}</b></code></p>`}
${json && markup`<h2>The response</h2><div class="card"><pre>${indented(json)}</pre></div>`}`,
  )
}
