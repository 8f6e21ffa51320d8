import { spawnSync } from 'node:child_process'
import { generateApp } from '../support/files.js'
import { figure, printNote, printTable, ratioWithSpread } from '../support/report.js'
import { interleave, median, pairedRatios } from '../support/statistics.js'
import { wayfoldArgs } from '../support/wayfold.js'

const COMMANDS = 100
const TIME_LIMIT_MS = 30_000

const commandFile = (_, index) => [
  `commands/Task${index}Command.ts`,
  `export default class Task${index}Command {
  /** Greet someone. */
  greet(name: string) {
    return \`Hello, \${name}, from task ${index}\`
  }
}
`,
]

export async function run(options) {
  if (!options.only.includes('wayfold')) return printNote('Nothing to measure: --only leaves wayfold out.')
  const folder = generateApp('commands', Object.fromEntries(Array.from({ length: COMMANDS }, commandFile)))
  const contenders = [
    { args: wayfoldArgs(['run', 'task50:greet', 'Ada'], options), output: 'Hello, Ada, from task 50' },
    { args: ['-e', '0'], output: '' },
  ]
  const rounds = options.rounds ?? 20
  const [ours, bareNode] = await interleave(contenders, rounds, (contender) => time(contender, folder))
  const ratios = pairedRatios(ours, bareNode)

  printNote(`${rounds} interleaved runs. The first run of wayfold, with no cache, took ${figure(ours[0])} ms.`)
  printTable(
    ['', 'wayfold run, ms', 'node -e 0, ms', 'ratio'],
    [[`one command among ${COMMANDS}`, figure(median(ours)), figure(median(bareNode)), ratioWithSpread(ratios)]],
  )
}

function time({ args, output }, folder) {
  const started = performance.now()
  const { status, stdout, stderr, error } = spawnSync(process.execPath, args, {
    cwd: folder,
    // The app's folder is new on each run of the benchmark, so nothing cached by an earlier one is found.
    env: { PATH: process.env.PATH, HOME: folder, TMPDIR: folder },
    encoding: 'utf8',
    timeout: TIME_LIMIT_MS,
  })
  const elapsed = performance.now() - started
  if (error) throw error
  if (status !== 0 || stdout.trim() !== output) {
    throw new Error(`Expected "${output}" and exit code 0, but got "${stdout.trim()}" and ${status}. ${stderr}`)
  }
  return elapsed
}
