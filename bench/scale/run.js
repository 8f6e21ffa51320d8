import { appFiles, probeOf, resourceNames } from '../dev/app.js'
import wayfold from '../dev/frameworks/wayfold.js'
import { measureDev } from '../dev/measure.js'
import { generateApp } from '../support/files.js'
import { cpuTimesUnderLoad, describeLoad } from '../support/load.js'
import { treeMegabytes } from '../support/process-tree.js'
import { atLeast, atMost, figure, printNote, printTable, ratio, ratioWithSpread } from '../support/report.js'
import { withServers } from '../support/server.js'
import { median, pairedRatios } from '../support/statistics.js'
import { wayfoldServer } from '../support/wayfold.js'

const SIZES = [1000, 10_000]
// "The same rate", less what two runs of one server differ by.
const SAME_RATE = 0.95

export async function run(options) {
  if (!options.only.includes('wayfold')) return printNote('Nothing to measure: --only leaves wayfold out.')
  const loadRounds = options.rounds ?? 6
  const dev = []
  for (const routes of SIZES) dev.push(await measureDev(wayfold, routes, options))
  const start = await measureStart(loadRounds, options)
  const rateRatios = pairedRatios(start[1].rates, start[0].rates)

  printNote(`wayfold against itself. ${describeLoad(options, loadRounds)}`)
  printTable(
    ['', ...SIZES.map((routes) => `${figure(routes)} routes`), 'ratio', 'target', ''],
    [
      costRow('dev: launch, ms', dev, 'launch', 10),
      costRow('dev: save a controller, ms', dev, 'controllerSave', 2),
      costRow('dev: save a module, ms', dev, 'moduleSave', 2),
      costRow('dev: new controller, ms', dev, 'newController'),
      costRow('dev: memory, MB', dev, 'megabytes', 10),
      costRow('start: launch, ms', start, 'launch', 10),
      costRow('start: memory, MB', start, 'megabytes', 10),
      costRow('start: CPU µs a request', start, 'cpuTime'),
      [
        'start: requests a second',
        ...start.map(({ rates }) => figure(median(rates))),
        ratioWithSpread(rateRatios),
        ...atLeast(median(rateRatios), SAME_RATE),
      ],
    ],
  )
}

function costRow(title, [small, large], key, limit) {
  const growth = large[key] / small[key]
  return [title, figure(small[key]), figure(large[key]), ratio(growth), ...atMost(growth, limit)]
}

function measureStart(rounds, options) {
  console.error('scale: start')
  return withServers(async (startServer) => {
    const targets = []
    for (const routes of SIZES) {
      const resources = resourceNames(routes)
      const folder = generateApp(`start-wayfold-${routes}`, appFiles(wayfold, resources))
      const server = await startServer(folder, (port) => wayfoldServer('start', port, options))
      // The last controller, which a router that tried them in order would reach last.
      const probe = probeOf(resources.at(-1))
      targets.push({ server, probe, launch: await server.waitFor(probe), megabytes: treeMegabytes(server.id) })
    }
    const times = []
    while (times.length < rounds) times.push(await cpuTimesUnderLoad(targets, options))
    return targets.map((target, index) => {
      const cpuTimes = times.map((round) => round[index])
      return { ...target, rates: cpuTimes.map((time) => 1e6 / time), cpuTime: median(cpuTimes) }
    })
  })
}
