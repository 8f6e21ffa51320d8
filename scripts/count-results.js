// Prints the failures in a TAP report, and a last line with the real counts.
import { readFileSync } from 'node:fs'

const [file, status] = process.argv.slice(2)
const report = readFileSync(file, 'utf8')
// Each run of tap ends in a line of totals.
const totals = report.match(/^# \{ total: .*\}$/gm) ?? []
const countOf = (name) =>
  totals.reduce((sum, line) => sum + Number(new RegExp(`${name}: (\\d+)`).exec(line)?.[1] ?? 0), 0)
const [passed, skipped] = [countOf('pass'), countOf('skip') + countOf('todo')]
const failed = Math.max(countOf('fail'), Number(status !== '0' || passed === 0))

for (const [failure] of report.matchAll(/^ *not ok .*\n(?:( +)---\n[^]*?^\1\.\.\.\n)?/gm))
  console.log(failure.slice(0, 3000))
for (const [line] of report.matchAll(/^ok .*|^ *ok .* # (SKIP|TODO).*/gm)) console.log(line)
if (totals.length === 0) console.log(report.slice(-5000))
console.log(`${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`)
process.exitCode = failed + skipped > 0 ? 1 : 0
