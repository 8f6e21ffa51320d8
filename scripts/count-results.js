// Takes TAP reports, each NAME.tap with its run's exit code in NAME.status. Prints their failures, and a last line
// with the real counts.
import { readFileSync } from 'node:fs'
import path from 'node:path'

function countRun(file) {
  const report = readFileSync(file, 'utf8')
  const status = readFileSync(file.replace(/\.tap$/, '.status'), 'utf8').trim()
  const totals = report.match(/^# \{ total: .*\}$/gm)?.at(-1)
  const countOf = (name) => Number(new RegExp(`${name}: (\\d+)`).exec(totals ?? '')?.[1] ?? 0)
  const [passed, skipped] = [countOf('pass'), countOf('skip') + countOf('todo')]
  // A run that crashed or ran nothing has failed, whatever its report says.
  const failed = Math.max(countOf('fail'), Number(status !== '0' || passed === 0))

  for (const [failure] of report.matchAll(/^ *not ok .*\n(?:( +)---\n[^]*?^\1\.\.\.\n)?/gm))
    console.log(failure.slice(0, 3000))
  for (const [line] of report.matchAll(/^ok .*|^ *ok .* # (SKIP|TODO).*/gm)) console.log(line)
  if (!totals) console.log(report.slice(-5000))
  console.log(`${path.basename(file, '.tap')}: exit code ${status}, ${totals?.slice(2) ?? 'no totals'}\n`)
  return { passed, failed, skipped }
}

const runs = process.argv.slice(2).map(countRun)
const [passed, failed, skipped] = ['passed', 'failed', 'skipped'].map((name) =>
  runs.reduce((sum, run) => sum + run[name], 0),
)
console.log(`${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`)
process.exitCode = passed === 0 || failed + skipped > 0 ? 1 : 0
