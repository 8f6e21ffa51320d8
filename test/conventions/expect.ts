import { MODES, TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { failsWith, Failure } from '../support/failures.js'

/** Asserts `{ 'VERB /path': wanted }`, where `wanted` is a status, status and body as text or a RegExp, or a `failure`. */
export async function expectAnswers(t, server, table, options) {
  for (const [line, wanted] of Object.entries(table)) {
    if (wanted instanceof Failure) {
      await failsWith(t, server, line, wanted.reason, options)
      continue
    }
    const { status, brief } = await server.send(line, options)
    if (wanted instanceof RegExp) contains(t, brief, wanted, line)
    else t.equal(typeof wanted === 'number' ? status : brief, wanted, line)
  }
}

/**
 * Runs many named rules against one server in each mode. A rule is a table for `expectAnswers`, or `(t, server) => {}`.
 * `prepare(app)` makes what `files` cannot, such as links.
 */
export function testRules(t, files, rules, { prepare, ...options } = {}) {
  for (const mode of MODES) {
    t.test(mode, async (t) => {
      const app = new TestApp(t, files)
      prepare?.(app)
      const server = await app.serve(mode, options)
      for (const [name, rule] of Object.entries(rules)) {
        await t.test(name, (t) => (typeof rule === 'function' ? rule(t, server) : expectAnswers(t, server, rule)))
      }
    })
  }
}

/** Templates that each print their own name. */
export function selfNamed(...names) {
  return Object.fromEntries(names.map((name) => [`views/${name}`, name]))
}
