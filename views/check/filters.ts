import { suggest } from '../../support/suggest.js'
import type { Node } from '../nunjucks/syntax/nodes.js'
import type { Finding } from './finding.js'
import type { ParsedTemplate } from './templates.js'

/** The filters and tests that a template uses and its environment lacks. */
export function unknownFilters(template: ParsedTemplate): Finding[] {
  const { file, env } = template
  const check = (kind: string, known: object, node: Node | undefined): Finding[] => {
    // `is none` has the literal null as its name.
    const name = node && 'value' in node ? String(node.value) : undefined
    if (!node || name === undefined || name in known) return []
    const fix = suggest(name, Object.keys(known), 'Add it in "nunjucks" in the config.')
    return [{ code: 'unknown-filter', file, line: node.lineno + 1, message: `There is no ${kind} "${name}".`, fix }]
  }
  const tests = template.all('Is').map(({ right }) => (right?.typename === 'FunCall' ? right.name : right))
  return [
    ...template.all('Filter').flatMap(({ name }) => check('filter', env.filters, name)),
    ...tests.flatMap((name) => check('test', env.tests, name)),
  ]
}
