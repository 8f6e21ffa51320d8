import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { PROJECT } from '../support/app.js'

/** The codes before and after the place where the warnings begin. */
function codesIn(file, warningsBegin, code) {
  const parts = fs.readFileSync(path.join(PROJECT, file), 'utf8').split(warningsBegin)
  const [problems, warnings] = parts.map((text) => [...text.matchAll(code)].map(([, name]) => name).sort())
  return { problems, warnings }
}

const declared = codesIn('conventions/problem-codes.ts', 'WARNING_CODES =', /'([a-z-]+)'/g)
const documented = codesIn('docs/reference/problems.md', '## Warnings', /^\| `([a-z-]+)` +\|/gm)

t.ok(declared.problems.includes('syntax-error'), 'the codes can be read')
t.strictSame(documented, declared, 'docs/reference/problems.md lists each code once, as a problem or as a warning')
