import { appFiles, controllersOf, probeOf, WATCHED_ACTION } from '../dev/app.js'
import { wayfoldFrameworks } from '../dev/frameworks/wayfold.js'
import { CHANGES, describeRounds, measureDev } from '../dev/measure.js'
import { generateApp } from '../support/files.js'
import { cpuTimesUnderLoad, describeLoad } from '../support/load.js'
import { treeMegabytes } from '../support/process-tree.js'
import { joined, figure, printNote, printTable, ratio } from '../support/report.js'
import { withServers } from '../support/server.js'
import { interleave, median } from '../support/statistics.js'
import { wayfoldServer } from '../support/wayfold.js'

const SIZES = [1000, 10_000]

const medianOf = (samples, key) => median(samples[key] ?? [])
const plain = (key) => (samples) => figure(medianOf(samples, key))
const timesSave = (key) => (samples) => ratio(medianOf(samples, key) / medianOf(samples, 'saveController'))

const DEV_ROWS = [
  ['cold launch, ms', plain('coldLaunch')],
  ['warm launch, ms', plain('warmLaunch')],
  ...Object.entries(CHANGES).map(([key, title]) => [`${title}, ms`, plain(key)]),
  ...['addController', 'changeSignature'].map((key) => [`${CHANGES[key]}, times a save`, timesSave(key)]),
  ['cold, MB', plain('coldMegabytes')],
  ['warm, MB', plain('warmMegabytes')],
]
const START_ROWS = { launch: '`start`: launch, ms', megabytes: '`start`: MB', cpuTime: '`start`: CPU µs a request' }

export async function run(options) {
  const frameworks = wayfoldFrameworks(options)
  if (frameworks.length === 0) return printNote('Nothing to measure: --only leaves wayfold out.')
  const entries = frameworks.flatMap((framework) => SIZES.map((routes) => ({ framework, routes })))
  const dev = await measureDev(entries, options)
  const devOf = (framework) => dev.filter((_, index) => entries[index].framework === framework)
  const startRounds = options.rounds ?? 2
  const start = await interleave(frameworks, startRounds, (framework) => measureStart(framework, options))

  printNote(`${describeRounds(options)} For \`start\`, ${describeLoad(options, startRounds)}`)
  printTable(
    [`${joined(SIZES, figure)} routes`, ...frameworks.map(({ title }) => title)],
    [
      ...DEV_ROWS.map(([title, cell]) => [title, ...frameworks.map((framework) => joined(devOf(framework), cell))]),
      ...Object.entries(START_ROWS).map(([key, title]) => [
        title,
        ...start.map((rounds) => joined(SIZES, (_, size) => figure(median(rounds.map((round) => round[size][key]))))),
      ]),
    ],
  )
}

function measureStart(framework, options) {
  console.error(`scale: start, ${framework.title}`)
  return withServers(async (startServer) => {
    const targets = []
    for (const routes of SIZES) {
      const controllers = controllersOf(routes)
      const folder = generateApp(`start-wayfold-${routes}`, appFiles(framework, controllers))
      const server = await startServer(folder, (port) => wayfoldServer('start', port, options, framework))
      // The last controller, which a router that tried them in order would reach last.
      const probe = probeOf(controllers.at(-1).resource, WATCHED_ACTION)
      targets.push({ server, probe, launch: await server.waitFor(probe), megabytes: treeMegabytes(server.id) })
    }
    const cpuTimes = await cpuTimesUnderLoad(targets, options)
    return targets.map(({ launch, megabytes }, index) => ({ launch, megabytes, cpuTime: cpuTimes[index] }))
  })
}
