import { isNamePattern, matchesName, NAME_PATTERN_RULE } from '../../../conventions/names.js'
import { warning, type Problem } from '../../../conventions/problems.js'
import type { Route } from '../../../conventions/table/route.js'
import type { RouteTable } from '../../../conventions/table/table.js'
import { suggest } from '../../../support/suggest.js'
import { nearMiss } from '../../../views/check/finding.js'
import { entriesOf, stringsOf } from '../../../views/nunjucks/syntax/expressions.js'
import type { NodeOf } from '../../../views/nunjucks/syntax/nodes.js'
import { parameterChoices } from '../editor-types/declarations.js'

const LIST_THEM = '"wayfold routes" lists the names.'

export function checkUrlCall({ args, lineno }: NodeOf<'FunCall'>, file: string, { names }: RouteTable): Problem[] {
  const location = { file, line: lineno + 1 }
  const [written, params] = args.children
  const given = params ? entriesOf(params) : new Map()
  return stringsOf(written).flatMap((name) => {
    const routes = names.get(name)
    if (!routes) {
      return [
        warning('unknown-route-name', location, `No route is named "${name}".`, suggest(name, names.keys(), LIST_THEM)),
      ]
    }
    if (!given) return []
    const lacking = parameterChoices(routes).map((choice) =>
      choice.filter((one) => one.required && !given.has(one.name)),
    )
    const [missing] = lacking.sort((a, b) => a.length - b.length)[0] ?? []
    if (!missing) return []
    const typo = nearMiss(missing.name, given.keys())
    const fix = typo
      ? `Write "${missing.name}" for "${typo}".`
      : `Give it, as in url('${name}', { ${missing.name}: … }).`
    return [
      warning('missing-url-parameter', location, `The route "${name}" needs the parameter "${missing.name}".`, fix),
    ]
  })
}

export function checkIsRouteCall({ args, lineno }: NodeOf<'FunCall'>, file: string, table: RouteTable): Problem[] {
  const location = { file, line: lineno + 1 }
  return stringsOf(args.children[0]).flatMap((pattern) => {
    if (!isNamePattern(pattern)) {
      return [warning('unknown-route-name', location, `"${pattern}" is not a name pattern.`, NAME_PATTERN_RULE)]
    }
    const isMatch = ({ name }: Route): boolean => matchesName(pattern, name)
    if (table.names.get(pattern)?.some(isMatch) || table.routes.some(isMatch)) return []
    const candidates = table.routes.flatMap(({ name }) => [name, name.replace(/\.[^.]*$/, '.*')])
    const message = `No route's name matches "${pattern}", so this isRoute() is never true.`
    return [warning('unknown-route-name', location, message, suggest(pattern, candidates, LIST_THEM))]
  })
}
