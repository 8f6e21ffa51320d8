// A line of a test's app that must get a warning ends in `!! code`, with more of its message or fix if that matters.
// Every other line must get none.
import { TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'

const MARK = / *!! ([a-z-]+) ?(.*)$/

export const TSCONFIG = JSON.stringify({ compilerOptions: { types: ['node'], paths: { '@lib/*': ['./lib/*'] } } })

export const controller = (body, head = '') =>
  `import type { Context } from 'wayfold'\n${head}\nexport default class Controller {\n${body}\n}`

export const unmarked = (files) =>
  Object.fromEntries(
    Object.entries(files).map(([name, text]) => [name, text.replace(new RegExp(MARK.source, 'gm'), '')]),
  )

/** Runs `check`, and asserts that it warns of the marked lines and of no others. Gives its output. */
export async function warnsAsMarked(t, files, app = new TestApp(t)) {
  app.write(unmarked(files))
  const { code, output } = await app.run(['check'])
  const found = [...output.matchAll(/^(\S+:\d+) {2}(?:warning: )?(\S+)\n((?: {2}.*\n)+)/gm)]
  const wanted = Object.entries(files).flatMap(([name, text]) =>
    text.split('\n').flatMap((line, index) => {
      const [, code, words] = MARK.exec(line) ?? []
      return code ? [{ place: `${name}:${index + 1}`, code, words }] : []
    }),
  )
  t.strictSame(
    found.map(([, place, code]) => `${place} ${code}`).sort(),
    wanted.map(({ place, code }) => `${place} ${code}`).sort(),
    'just the marked lines are reported',
    { output },
  )
  for (const { place, words } of wanted.filter(({ words }) => words)) {
    contains(t, found.find((one) => one[1] === place)?.[3], words)
  }
  t.equal(code, 0, 'warnings do not fail check')
  return output
}
