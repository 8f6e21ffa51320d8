import { suggest } from '../../support/suggest.js'
import { blocksOf } from '../nunjucks/syntax/tree.js'
import type { Views } from '../views.js'
import type { Finding } from './finding.js'
import type { ParsedTemplate, ParsedTemplates } from './templates.js'

/** The blocks of all the layouts above a template, or `undefined` if one of those layouts is not known. */
export function blocksAbove(
  template: ParsedTemplate,
  views: Views,
  templates: ParsedTemplates,
  below: ParsedTemplate[] = [],
): string[] | undefined {
  const names: string[] = []
  for (const layout of template.all('Extends').flatMap((node) => templates.named(views, node.template, template))) {
    const above = layout && !below.includes(layout) && blocksAbove(layout, views, templates, [...below, template])
    if (!above) return undefined
    names.push(...layout.blocks.keys(), ...above)
  }
  return names
}

/**
 * The top-level blocks that are never printed, since no layout has a place for them. The layout may differ in each of
 * `allViews`. A block in `renderedAlone` needs no place.
 */
export function unplacedBlocks(
  template: ParsedTemplate,
  allViews: Views[],
  templates: ParsedTemplates,
  renderedAlone: Set<string>,
): Finding[] {
  // With its `extends` in an `if`, a template may print its blocks itself.
  if (!template.tree.children.some(({ typename }) => typename === 'Extends')) return []
  const lists = allViews.map((views) => blocksAbove(template, views, templates))
  if (!lists.every((list) => list !== undefined)) return []
  const placed = lists.flat()
  const blocks = [...template.blocks.values()]
  const nested = new Set(blocks.flatMap(blocksOf))
  const isUsed = (name: string): boolean => placed.includes(name) || renderedAlone.has(name)
  return blocks
    .filter((block) => !nested.has(block) && ![block, ...blocksOf(block)].some(({ name }) => isUsed(name.value)))
    .map(({ name: { value: name }, lineno }) => ({
      code: 'unknown-block',
      file: template.file,
      line: lineno + 1,
      message: `No layout above this template has a block "${name}", so it is never printed.`,
      fix: suggest(name, placed),
    }))
}
