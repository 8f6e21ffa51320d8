import { warning, type Problem, type SourceLocation } from '../../../conventions/problems.js'
import { suggest } from '../../../support/suggest.js'
import { blocksAbove } from '../../../views/check/blocks.js'
import { stringsOf } from '../../../views/nunjucks/syntax/expressions.js'
import type { Views } from '../../../views/views.js'
import type { AppTemplates } from './app-templates.js'
import type { AppCode } from './code.js'

/** A literal name in `view()`, `ctx.view()` or `app.render()`. */
export interface ViewName {
  name: string
  location: SourceLocation
  allViews: Views[]
}

export function viewNamesIn(templates: AppTemplates, code: AppCode): ViewName[] {
  const inTemplates = templates.all.flatMap(({ parsed, allViews }) =>
    templates.callsOf(parsed, 'view').flatMap(({ args, lineno }) => {
      const location = { file: parsed.file, line: lineno + 1 }
      return stringsOf(args.children[0]).map((name) => ({ name, location, allViews }))
    }),
  )
  const inCode = code.calls
    .filter(({ isCertain }) => isCertain)
    .flatMap((call) => call.names.map((name) => ({ name, location: call, allViews: templates.viewsOfCall(call) })))
  return [...inTemplates, ...inCode]
}

/** A name is wrong only if it fails in all the view folders that it may be looked up in. */
export function checkViewName({ name, location, allViews }: ViewName, templates: AppTemplates): Problem[] {
  const found = allViews.flatMap((views) => {
    const view = views.lookUp(name)
    return view ? [{ views, ...view }] : []
  })
  if (found.length === 0) {
    const wanted = name.replace(/#[^#]*$/, '')
    const visible = templates.all.filter((one) => one.allViews.some((views) => allViews.includes(views)))
    const names = visible.flatMap((one) => [one.name.replace(/\.[^./]+$/, ''), one.name])
    const fix = suggest(wanted, names, 'Create it, or correct the name.')
    return [warning('missing-file', location, `There is no template "${wanted}" in the views.`, fix)]
  }

  const blocks: string[] = []
  for (const { views, file, block } of found) {
    if (block === undefined) return []
    if (!views.rendererOf(file)) continue
    const template = templates.parsed.at(views, file)
    const above = template && blocksAbove(template, views, templates.parsed)
    if (!above) return []
    blocks.push(...template.blocks.keys(), ...above)
  }
  const block = found[0]!.block!
  if (blocks.includes(block)) return []
  const message = `The template "${name.slice(0, -block.length - 1)}" has no block "${block}".`
  return [warning('unknown-block', location, message, suggest(block, blocks))]
}
