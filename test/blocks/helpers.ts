import { TestApp } from '../support/app.js'
import { failsWith, Failure } from '../support/failures.js'

/** Refuses everyone but `MEMBER`, with a status that nothing else gives. */
export const LOCK = `import { HttpError } from 'wayfold'
export default { before(ctx) { if (!ctx.request.headers['x-key']) throw new HttpError(423) } }`
export const MEMBER = { headers: { 'x-key': 'yes' } }

/** Lists its argument in the `x-tags` header, so that a test can see which layers ran. */
export const TAG = `export default { before(ctx, tag) {
  ctx.state.tags = [...(ctx.state.tags ?? []), String(tag)]
  ctx.header('x-tags', ctx.state.tags.join(' '))
} }`

/** A route that answers with its parameters. */
export const ECHO = '(ctx) => ({ ...ctx.params })'

/** Takes `{ request: wanted }`: a status, a string of status and text, a `failure`, or an object for the JSON. */
export async function answers(t, server, table, options) {
  for (const [line, wanted] of Object.entries(table)) {
    if (wanted instanceof Failure) {
      await failsWith(t, server, line, wanted.reason, options)
      continue
    }
    const answer = await server.send(line, options)
    if (typeof wanted === 'number') t.equal(answer.status, wanted, `${line} gives ${wanted}`, { body: answer.text })
    else if (typeof wanted === 'string') t.equal(answer.brief, wanted, line)
    else t.strictSame(answer.json, wanted, line)
  }
}

/** Takes `{ request: the tags of the layers that run }`. */
export async function tagged(t, server, table, options) {
  for (const [line, wanted] of Object.entries(table)) {
    t.equal((await server.send(line, options)).headers['x-tags'] ?? '', wanted, `${line} runs "${wanted}"`)
  }
}

/** Runs `wayfold check`, and gives each finding as `{ place, code, text }`. */
export async function findings(t, files, exitCode = 1) {
  const { code, output } = await new TestApp(t, files).run(['check'])
  t.equal(code, exitCode, `check exits ${exitCode}`, { output })
  const found = output.matchAll(/^(\S+:\d+) {2}(?:warning: )?([\w-]+)\n((?: {2}.*\n)+)/gm)
  return [...found].map(([, place, code, text]) => ({ place, code, text }))
}

/** Asserts that the findings are just these, each given as `[code, RegExp for its place and text]`. */
export function findsJust(t, found, wanted) {
  const left = [...found]
  for (const [code, pattern] of wanted) {
    const index = left.findIndex((one) => one.code === code && pattern.test(`${one.place} ${one.text}`))
    t.not(index, -1, `${code}: ${pattern.source}`, { found: left.filter((one) => one.code === code) })
    if (index !== -1) left.splice(index, 1)
  }
  t.strictSame(left, [], 'and nothing else')
}
