import fc from 'fast-check'
import t from 'tap'
import { parsePattern } from '../../conventions/router/patterns/parse.js'
import { PatternError } from '../../conventions/router/patterns/syntax.js'
import { parameterNames } from '../../conventions/router/patterns/tokens.js'
import { TestApp } from '../support/app.js'
import { Editor, readCases } from './compiler.js'

// prettier-ignore
const PIECES = [
  '/', '/', 'x', '.', '-', '@', 'é', '?', '[', ']', '[/:f]', '[/x[-:g]]', '\\:', '\\[', '\\\\', '\\{',
  ':a', ':b_2', '{c}', '{d:[0-9\\]}]{1,2}}', '{e:(?:x|\\})}', '/*rest',
]

/** The type that the router's own parser implies, or nothing for a pattern that it refuses. */
function paramsType(pattern) {
  let tokens
  try {
    tokens = parsePattern(pattern)
  } catch (error) {
    if (error instanceof PatternError) return undefined
    throw error
  }
  const names = parameterNames(tokens)
  if (names.length === 0 || new Set(names).size < names.length) return undefined
  const isRequired = (name) => tokens.some((token) => token.name === name)
  return `{ ${names.map((name) => `${name}${isRequired(name) ? '' : '?'}: string`).join('; ')} }`
}

t.test('the compiler finds the same parameters in any pattern as the router does', async (t) => {
  const pattern = fc.array(fc.constantFrom(...PIECES), { maxLength: 8 }).map((pieces) => `/${pieces.join('')}`)
  const patterns = new Set(fc.sample(pattern.filter(paramsType), { seed: 1, numRuns: 400 }))
  const lines = [
    `import { defineRoutes } from 'wayfold'; import { same } from './same.js'; defineRoutes({ routes: {`,
    ...[...patterns].map((one) => `${JSON.stringify(one)}: (ctx) => same<${paramsType(one)}>()(ctx.params),`),
    '} })',
  ]
  const editor = new Editor(new TestApp(t, { 'same.ts': readCases('always')['same.ts'] }))
  const wrong = editor.errorsIn(lines.join('\n')).map((error) => lines[parseInt(error) - 1])
  t.ok(patterns.size > 300)
  t.strictSame(wrong, [])
})
