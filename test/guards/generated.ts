import fc from 'fast-check'

const WORDS = ['a', 'b', 'c']
const word = fc.constantFrom(...WORDS)
const segments = (minLength) => fc.array(fc.oneof(word, word, fc.constant(':')), { minLength, maxLength: 2 })
const route = fc.record({
  segments: segments(0),
  end: fc.constantFrom('', '', '/*rest', '/:last?'),
  method: fc.constantFrom('GET', 'GET', 'POST', '*'),
})
const block = (depth) =>
  fc.record({
    prefix: segments(1),
    isGuarded: fc.constantFrom(true, true, false),
    routes: fc.array(route, { minLength: 1, maxLength: 2 }),
    blocks: depth === 0 ? fc.constant([]) : fc.array(block(depth - 1), { maxLength: 1 }),
  })
const app = fc.record({
  routes: fc.array(route, { minLength: 1, maxLength: 4 }),
  blocks: fc.array(block(1), { minLength: 1, maxLength: 2 }),
  trailingSlash: fc.boolean(),
  hasMatcher: fc.boolean(),
})

const below = (depth) =>
  depth === 0 ? [[]] : [[], ...[...WORDS, 'x'].flatMap((one) => below(depth - 1).map((rest) => [one, ...rest]))]
export const REQUESTS = below(3).flatMap((parts) => [
  { method: 'GET', parts, url: '/' + parts.join('/') },
  { method: 'POST', parts, url: '/' + parts.join('/') },
  { method: 'GET', parts, url: `/${parts.map((part) => part + '/').join('')}` },
])

/**
 * Apps of nested blocks and overlapping routes. A guard only adds a header named after its block, and a route answers
 * with its index in `routes`. Blocks and routes are listed with their whole path, in which ":" is any parameter.
 */
export function generateApps(count, seed) {
  return fc.sample(app, { numRuns: count, seed }).map((model) => {
    const blocks = []
    const routes = []
    let names = 0
    const pattern = (parts) => parts.map((part) => (part === ':' ? `/:p${names++}` : `/${part}`)).join('')
    const body = (owner, path, lineage) => {
      const own = owner.routes.map(({ segments, end, method }) => {
        const id = routes.push({ path: [...path, ...segments], end, lineage }) - 1
        return `'${pattern(segments) + end || '/'}': { method: '${method}', use: (ctx) => ({ id: ${id}, ...ctx.params }) }`
      })
      const inner = owner.blocks.map((one) => {
        const listed = { id: blocks.length, path: [...path, ...one.prefix], isGuarded: one.isGuarded, lineage }
        blocks.push(listed)
        const guard = one.isGuarded ? `{ before(ctx) { ctx.header('x-guard-${listed.id}', 'ran') } }` : ''
        return `{ prefix: '${pattern(one.prefix)}', middleware: [${guard}], ${body(one, listed.path, [...lineage, listed])} }`
      })
      return `routes: { ${own.join(',\n')} }, blocks: [${inner.join(',\n')}]`
    }
    // Chance alone seldom spells a route under a prefix that has parameters.
    for (const { prefix } of model.blocks) model.routes.push({ segments: [...prefix, 'x'], end: '', method: 'GET' })
    const matcher = model.hasMatcher ? "() => () => 'matched'" : ''
    const files = {
      'routes.ts': `export default { ${body(model, [], [])} }`,
      'wayfold.config.ts': `export default { logLevel: 'silent', trailingSlash: ${model.trailingSlash}, matchers: [${matcher}] }`,
    }
    return { files, blocks, routes }
  })
}

/** Sends every request to each app in a numbered folder, and prints the responses, or null for an app with problems. */
export const driver = (count, library = 'wayfold') => `import { createApp } from '${library}'
const results = []
for (let index = 0; index < ${count}; index++) {
  const app = await createApp({ root: String(index) }).catch((error) => { if (!error.problems) throw error })
  const responses = []
  for (const { method, url } of app ? ${JSON.stringify(REQUESTS)} : []) {
    const { statusCode, headers, body } = await app.inject({ method, url })
    responses.push({ statusCode, body, guards: Object.keys(headers).filter((name) => name.startsWith('x-guard-')) })
  }
  results.push(app ? responses : null)
  await app?.close()
}
console.log(JSON.stringify(results))`
