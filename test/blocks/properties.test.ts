import fc from 'fast-check'
import t from 'tap'
import { paramsOf } from '../../conventions/router/tree.js'
import { findBest } from '../../conventions/router/tree.js'
import { buildUrl, UrlError } from '../../conventions/router/urls/build.js'
import { parseUrl } from '../../conventions/router/urls/parse.js'
import { tableBuilder } from './tables.js'

const build = tableBuilder(t)
const use = () => 'ok'
const ADDRESS = { origin: new URL('http://localhost'), mount: '', trailingSlash: false }
const list = (item, maxLength, minLength = 0) => fc.array(item, { minLength, maxLength })

/** Gives each `$` in a pattern a name of its own. */
function withNames(shape) {
  const names = []
  return { pattern: shape.replaceAll('$', () => `p${names.push(`p${names.length}`) - 1}`), names }
}

const awkward = fc.constantFrom(
  'a',
  '1',
  '-',
  '.',
  '/',
  '%',
  '%2F',
  '?',
  '#',
  ' ',
  '\\',
  '+',
  'é',
  'e\u0301',
  '😀',
  '\0',
)
const anyText = fc.oneof(
  list(awkward, 4).map((parts) => parts.join('')),
  fc.string({ unit: 'binary', maxLength: 6 }),
  fc.nat(99).map(String),
)

/** The parameters that a request for the URL gets, as a browser would send it, or the error of `url()`. */
async function roundTrip(pattern, params, defaults) {
  const table = await build({ routes: { [pattern]: { use, name: 'it', defaults } } })
  if (table.problems.length > 0) throw new Error(table.problems[0].message)
  const { main } = table.hosts
  try {
    const url = new URL(buildUrl(table, ADDRESS, { ...main, params: {} }, 'it', params, {}), ADDRESS.origin)
    return paramsOf(findBest(main.host.tree, 'GET', parseUrl(url.pathname).segments), undefined)
  } catch (error) {
    if (error instanceof UrlError) return error
    throw error
  }
}

t.test('url() gives its parameters back or refuses, for any pattern and text', async (t) => {
  const required = ['/a', '/é b', '/:$', '/{$:[0-9]+}', '/:$-:$', '/v{$}.x', '/:$-{$:[0-9]+}', '/{$}{$}', '/\\:']
  const optional = ['/:$?', '[/:$]', '[/a/:$]', '[/:$[/:$]]', '/:$.:$?', '/a[-:$]', '[/{$:[0-9]+}]']
  const shapes = fc.tuple(list(fc.constantFrom(...required, ...optional), 4), fc.constantFrom('', '/*$', '[/*$]'))
  const values = list(fc.option(anyText, { nil: undefined }), 9, 9)
  let built = 0
  const holds = fc.asyncProperty(shapes, values, fc.boolean(), async ([parts, end], texts, hasDefault) => {
    const { pattern, names } = withNames(parts.join('') + end)
    const params = Object.fromEntries(names.map((name, index) => [name, texts[index]]))
    const defaults = hasDefault ? { p1: '1' } : {}
    const back = await roundTrip(pattern, params, defaults)
    if (back instanceof UrlError) return true
    built++
    // A catch-all with no segments is the same as none.
    return names.every((name) => (back[name] ?? '') === (params[name] ?? defaults[name] ?? ''))
  })
  await fc.assert(holds, { seed: 31, numRuns: 2500 })
  t.ok(built > 600, `${built} URLs were built`)
})

t.test('a parameter with a segment to itself takes any text that a URL can hold', async (t) => {
  const sendable = anyText.filter((text) => !['', '.', '..'].includes(text) && !text.includes('\0'))
  const holds = fc.asyncProperty(sendable, sendable, async (one, rest) => {
    const back = await roundTrip('/:one/x/*rest', { one, rest })
    return back.one === one && back.rest === rest
  })
  await t.resolves(fc.assert(holds, { seed: 32, numRuns: 400 }))
})

// Each kind of segment, with its rank and a regular expression that does its job.
const SEGMENTS = {
  a: [0, '/a'],
  1: [0, '/1'],
  '{$:[0-9]+}': [1, '/([0-9]+)'],
  '{$:[a1]}': [1, '/([a1])'],
  ':$-:$': [1, '/([^/]+?)-([^/]+?)'],
  ':$': [2, '/([^/]+)'],
  '*$': [3, '(?:/|$)(.*)'],
}

/** Tries every route, and sorts those that match. */
function naiveMatch(routes, verb, segments) {
  const path = segments.map((segment) => `/${segment}`).join('')
  const matches = routes.flatMap(({ kinds, method }, index) => {
    const found = new RegExp(`^${kinds.map((kind) => SEGMENTS[kind][1]).join('')}$`).exec(path)
    if (!found || !['*', verb === 'HEAD' ? 'GET' : verb].includes(method)) return []
    const order = `${kinds.map((kind) => SEGMENTS[kind][0]).join('')} ${Number(method === '*')}`
    return [{ order, name: `r${index}`, values: found.slice(1) }]
  })
  return matches.reduce((best, match) => (match.order < best.order ? match : best), matches[0])
}

t.test('trying every route in turn picks the same one as the tree', async (t) => {
  const inner = list(fc.constantFrom(...Object.keys(SEGMENTS).filter((kind) => kind !== '*$')), 3)
  const kinds = fc.tuple(inner, fc.nat(3)).map(([some, roll]) => (roll === 0 ? [...some, '*$'] : some))
  const tables = fc.uniqueArray(fc.record({ kinds, method: fc.constantFrom('GET', 'POST', '*') }), {
    selector: (route) => `${route.method} ${route.kinds}`,
    minLength: 4,
    maxLength: 25,
  })
  const segments = list(fc.constantFrom('a', '1', '22', 'b', 'a-1', '1-2-3', '-'), 4)
  const requests = list(fc.tuple(fc.constantFrom('GET', 'HEAD', 'POST', 'PUT'), segments), 30, 30)
  let matched = 0
  const holds = fc.asyncProperty(tables, requests, async (routes, tries) => {
    // A block each, since two routes may share a pattern.
    const blocks = routes.map(({ kinds, method }, index) => ({
      routes: { [withNames(`/${kinds.join('/')}`).pattern]: { use, method, name: `r${index}` } },
    }))
    const { tree } = (await build({ blocks })).hosts.main.host
    return tries.every(([verb, path]) => {
      const [found, wanted] = [findBest(tree, verb, path), naiveMatch(routes, verb, path)]
      if (!found || !wanted) return !found && !wanted
      matched++
      return found.entry.route.name === wanted.name && String(Object.values(paramsOf(found))) === String(wanted.values)
    })
  })
  await fc.assert(holds, { seed: 33, numRuns: 200 })
  t.ok(matched > 2000, `${matched} requests had a route`)
})
