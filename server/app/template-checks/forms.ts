import { warning, type Problem } from '../../../conventions/problems.js'
import { isRest, type Path } from '../../../conventions/router/patterns/paths.js'
import { findAll } from '../../../conventions/router/tree.js'
import type { RouteTable } from '../../../conventions/table/table.js'
import type { Tag } from '../../../views/check/html.js'
import { entriesOf, stringOf } from '../../../views/nunjucks/syntax/expressions.js'
import type { Node, NodeOf } from '../../../views/nunjucks/syntax/nodes.js'
import { METHOD_OVERRIDES } from '../../request/handle.js'

/** With one of these, a script or a button may send the form in another way. */
const SENDS_OTHERWISE = /^(data-)?hx-(get|post|put|patch|delete)$|submit|^data-(turbo-)?method$|^form(method|action)$/

interface FormContext {
  file: string
  table: RouteTable
  urlCalls: NodeOf<'FunCall'>[]
  /** Whether the app adds a route for this path to Fastify itself. */
  isOnFastify(path: string): boolean
}

/** The forms whose `action` is a `url()` at which nothing answers their method. */
export function checkForms(tags: Tag[], { file, table, urlCalls, isOnFastify }: FormContext): Problem[] {
  return tags.flatMap((form, index) => {
    const action = form.name === 'form' ? form.attributes.get('action') : undefined
    const call = urlCalls.find((one) => one === action?.pieces[0])
    const name = stringOf(call?.args.children[0])
    const routes = name === undefined ? undefined : table.names.get(name)
    if (!action || !call || !routes || form.isComputed) return []
    const end = tags.findIndex((tag, at) => at > index && tag.name === '/form')
    const inside = tags.slice(index, end === -1 ? undefined : end)
    if (inside.some(({ attributes }) => [...attributes.keys()].some((key) => SENDS_OTHERWISE.test(key)))) return []
    const verb = verbOf(form, call, action.pieces.slice(1))
    if (!verb) return []

    const literals = [...(entriesOf(call.args.children[1])?.values() ?? [])].flatMap((value) => stringOf(value) ?? [])
    const paths = routes.flatMap((route) => route.paths)
    const verbs = new Set([
      ...routes.map((route) => route.verb),
      ...paths.flatMap((path) => verbsAt(path, literals, table)),
    ])
    if (verbs.has(verb) || verbs.has('*') || paths.some((path) => isOnFastify(`/${path.join('/')}`))) return []
    const message = `This form sends ${verb}, but the route "${name}" answers only ${[...verbs].sort().join(' and ')}.`
    return [warning('wrong-form-method', { file, line: action.line }, message, fixFor(verb, verbs))]
  })
}

/** The verb that the server sees, if it can be told. `rest` is what follows the `url()` in the action. */
function verbOf({ attributes }: Tag, call: NodeOf<'FunCall'>, rest: (string | Node)[]): string | undefined {
  const [method = 'get', ...more] = attributes.get('method')?.pieces ?? []
  if (typeof method !== 'string' || more.length > 0 || !/^(get|post)$/i.test(method)) return undefined
  const [suffix = ''] = rest
  if (rest.length > 1 || typeof suffix !== 'string' || /^[^?&#]/.test(suffix)) return undefined
  if (method.toUpperCase() === 'GET') return 'GET'

  const [, params, options] = call.args.children
  if (options && !entriesOf(options)) return undefined
  const maps = [params, entriesOf(options)?.get('query')].filter(Boolean).map(entriesOf)
  if (maps.includes(undefined)) return undefined
  const written = maps.map((map) => map!.get('_method')).findLast(Boolean)
  const override = written ? stringOf(written) : (/[?&;]_method=(\w*)/.exec(suffix)?.[1] ?? '')
  if (override === undefined) return undefined
  return METHOD_OVERRIDES.find((verb) => verb === override.toUpperCase()) ?? 'POST'
}

/** The verbs of all routes that may answer a URL of this path, since a route of another name can share it. */
function verbsAt(path: Path, literals: string[], { routes, hosts }: RouteTable): string[] {
  if (path.every((segment) => typeof segment === 'string')) {
    return [...hosts.byKey.values()].flatMap(({ tree }) =>
      findAll(tree, undefined, path).map(({ entry }) => entry.verb),
    )
  }
  const overlaps = (other: Path): boolean => {
    for (const [index, own] of path.entries()) {
      const theirs = other[index]
      if (isRest(own) || isRest(theirs)) return true
      if (theirs === undefined) return false
      if (typeof theirs === 'string' && (typeof own === 'string' ? own !== theirs : !literals.includes(theirs)))
        return false
    }
    return other.length === path.length || isRest(other[path.length])
  }
  return routes.filter((route) => route.paths.some(overlaps)).map(({ verb }) => verb)
}

function fixFor(sent: string, verbs: Set<string>): string {
  if (verbs.has('POST')) return sent === 'GET' ? 'Write method="post".' : 'Leave out "_method".'
  const override = METHOD_OVERRIDES.find((verb) => verbs.has(verb))
  if (override)
    return `Write method="post", and give url() the parameter _method: '${override}'. A hidden field is not read.`
  return `Add a ${sent} action for this URL, or send the form elsewhere.`
}
