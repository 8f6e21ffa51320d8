import fc from 'fast-check'
import t from 'tap'
import { isNamePattern, matchesName } from '../../conventions/names.js'
import { parsePattern } from '../../conventions/router/patterns/parse.js'
import { PatternError } from '../../conventions/router/patterns/syntax.js'
import { expand, printPath } from '../../conventions/router/patterns/paths.js'
import { printPattern } from '../../conventions/router/patterns/tokens.js'
import { tableBuilder } from './tables.js'

const build = tableBuilder(t)
const joined = (pieces, maxLength, glue = '') =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(glue))
const PIECES = [...'///[]{}:*?\\.-(é😀\0 ab', ':a', ':b?', '{c}', '{d:\\d+}', '[/', '[/:e]', '/*f', '..', '\ud800']
const patterns = fc.oneof(joined(PIECES, 10), fc.string({ unit: 'binary' }))

function pathsOf(tokens) {
  const paths = expand(tokens, (name) => ({ name, checks: [] }))
  return paths.map((path) => printPath(path, ({ name }, isRest) => `<${name} ${isRest}>`))
}

t.test('any text is a pattern, or an error that points into it', async (t) => {
  let parsed = 0
  const holds = fc.property(patterns, (source) => {
    try {
      pathsOf(parsePattern(source))
      return ++parsed > 0
    } catch (error) {
      return error instanceof PatternError && error.fix !== '' && (error.index ?? 0) < source.length
    }
  })
  fc.assert(holds, { seed: 41, numRuns: 8000 })
  t.ok(parsed > 2000, `${parsed} were patterns`)
})

t.test('any text as a prefix and a route gives a table, with a route or a problem', async (t) => {
  const holds = fc.asyncProperty(patterns, patterns, async (prefix, pattern) => {
    const routes = { [pattern]: () => 'ok' }
    const table = await build({ routes, blocks: [{ prefix, middleware: [{ before() {} }], routes }] })
    return table.routes.length === 2 || table.blocking.length > 0
  })
  await t.resolves(fc.assert(holds, { seed: 42, numRuns: 600 }))
})

t.test('a pattern is printed as one with the same paths', async (t) => {
  for (const source of ['/a/:b?/:c?', '/{a}b.:c?', '/\\:\\*\\[x\\]', '[/:a]/b[/c[/*d]]', '/{a:x{2}}-:b']) {
    const tokens = parsePattern(source)
    t.strictSame(pathsOf(parsePattern(printPattern(tokens))), pathsOf(tokens), source)
  }
})

t.test('a huge pattern is refused, and neither stalls nor overflows the stack', async (t) => {
  for (const source of ['['.repeat(50_000), '[/a]'.repeat(5000), `/{a:${'{'.repeat(50_000)}`]) {
    t.throws(() => pathsOf(parsePattern(source)), /too deeply|over 256 paths|never closed/)
  }
})

t.test('any text is a name pattern, or an error that gives the rule', async (t) => {
  const holds = fc.property(joined([...'ab..*?[]|(\\', '[a|b]'], 8), (pattern) => {
    try {
      return typeof matchesName(pattern, 'a.b') === 'boolean' && isNamePattern(pattern)
    } catch (error) {
      return !isNamePattern(pattern) && /is not a name pattern/.test(error.message)
    }
  })
  t.doesNotThrow(() => fc.assert(holds, { seed: 43, numRuns: 3000 }))
})

t.test('a name pattern agrees with a regular expression', async (t) => {
  const PARTS = { a: 'a\\.', ab: 'ab\\.', '?': '\\w+\\.', '*': '(\\w+\\.)+', '[a|b]': '(a|b)\\.' }
  const nonEmpty = (pieces) => joined(pieces, 5, '.').filter(Boolean)
  const holds = fc.property(nonEmpty(Object.keys(PARTS)), nonEmpty(['a', 'b', 'ab']), (pattern, name) => {
    const sources = pattern.split('.').map((part) => PARTS[part])
    return matchesName(pattern, name) === new RegExp(`^${sources.join('')}$`).test(`${name}.`)
  })
  t.doesNotThrow(() => fc.assert(holds, { seed: 44, numRuns: 3000 }))
  t.notOk(matchesName(`${'*.'.repeat(200)}b`, `${'a.'.repeat(400)}a`), 'also where that would backtrack for ever')
})
