import { layersOf } from '../../conventions/guards/chains.js'
import { prefixGuardsOf } from '../../conventions/guards/prefixes.js'
import { findAll, leavesOf } from '../../conventions/router/tree.js'

const WORDS = ['users', 'posts', 'admin', 'panel', 'files', 'stats', 'show', 'keys', '7']
const URLS = [
  [],
  ...WORDS.flatMap((one) => [
    [one],
    ...WORDS.flatMap((two) => [
      [one, two],
      [one, two, '7'],
    ]),
  ]),
]

/**
 * All of a table as lines of text. A route, action, controller, template or block is written out once, and elsewhere
 * named by its place, so a link to one that is left over from an older table shows.
 */
export function describeTable(table) {
  const { routes, unrouted, blocks, catalog, hosts, guardedPrefixes } = table
  const { controllers, templates } = catalog
  const lists = { routes, unrouted, blocks, controllers, templates, actions: controllers.flatMap((one) => one.actions) }
  const places = new Map(
    Object.entries(lists).flatMap(([name, list]) => list.map((one, index) => [one, `${name}[${index}]`])),
  )
  const write = (value) =>
    JSON.stringify(value, (_key, part) => {
      if (places.has(part)) return places.get(part)
      if (part instanceof Map) return [...part]
      if (typeof part === 'function' || part instanceof RegExp) return String(part)
      // Only a template under `_` is in no list, and it has no links.
      if (part?.owners?.length || part?.actions || part?.inputs || part?.origins) return 'left over'
      return part
    })
  const sorted = (object) => Object.entries(object).sort(([a], [b]) => (a < b ? -1 : 1))
  const matches = ({ host }) =>
    URLS.flatMap((url) => findAll(host.tree, undefined, url).map(({ entry, values }) => [url, entry.route, values]))
  return [
    ...[...places].map(([one, place]) => `${place} ${write(sorted(one))}`),
    ...routes.map(
      (route) => `chain ${write([route, layersOf(route, () => []), prefixGuardsOf(guardedPrefixes, route)])}`,
    ),
    ...[...hosts.byKey].flatMap(([key, { tree }]) =>
      [...leavesOf(tree)].map((leaf) => `leaf ${key} ${write(leaf)}`).sort(),
    ),
    ...[undefined, 'aa', 'b'].map((label) => `matches on ${label} ${write(matches(hosts.choose(label)))}`),
    ...[...table.names].map((entry) => `name ${write(entry)}`),
    ...table.problems.map((one) => `problem ${write(one)}`),
    `findings ${write(table.findings)}`,
    `blocking ${write(table.blocking)}`,
    `named ${write(catalog.named.map((one) => places.get(one) ?? one.file))}`,
    `lookups ${write(controllers.map(({ block, parts }) => table.context.catalog.controller(block, parts)))}`,
    `lookups ${write(templates.map(({ block, stem }) => table.context.catalog.anyTemplate(block, stem)))}`,
  ]
}
