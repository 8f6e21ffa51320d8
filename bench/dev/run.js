import { joined, figure, printNote, printTable, ratio } from '../support/report.js'
import { median, pairedRatios } from '../support/statistics.js'
import adonis from './frameworks/adonis.js'
import { emptyFastify, fastifyWithNodeWatch, fastifyWithTsx } from './frameworks/fastify.js'
import { bun, vite } from './frameworks/hono.js'
import next from './frameworks/next.js'
import nitro from './frameworks/nitro.js'
import { wayfoldFrameworks } from './frameworks/wayfold.js'
import { CHANGES, describeRounds, measureDev } from './measure.js'

const PEERS = [bun, vite, fastifyWithNodeWatch, fastifyWithTsx, adonis, next, nitro]

export async function run(options) {
  const wayfolds = wayfoldFrameworks(options)
  const peers = PEERS.filter(({ name }) => options.only.includes(name))
  const frameworks = [emptyFastify, ...wayfolds, ...peers]
  const [ours] = wayfolds

  // For each size, the samples of each framework.
  const sizes = []
  for (const routes of options.routes) {
    console.error(`dev: ${routes} routes`)
    const entries = frameworks.map((framework) => ({ framework, routes, withGrowth: framework === ours }))
    const samples = await measureDev(entries, options)
    sizes.push(new Map(frameworks.map((framework, index) => [framework, samples[index]])))
  }

  printNote(`${describeRounds(options)} Each cell is for ${joined(options.routes, figure)} routes.`)
  printLaunches(sizes, frameworks)
  printChanges(sizes, [...wayfolds, ...peers], ours ? comparedRows(sizes, ours, peers) : [])
  if (ours) printNote(`Per 100 saves, ${ours.title} grew by ${medianCell(sizes, ours, 'growth')} MB.`)
}

const medianOf = (size, framework, key) => median(size.get(framework)[key] ?? [])
const medianCell = (sizes, framework, key) => joined(sizes, (size) => figure(medianOf(size, framework, key)))

function printLaunches(sizes, frameworks) {
  const timesEmpty = (framework, key) =>
    joined(sizes, (size) => {
      const [own, empty] = [framework, emptyFastify].map((one) => size.get(one)[key] ?? [])
      return ratio(median(pairedRatios(own.slice(0, empty.length), empty)))
    })
  printTable(
    ['launch', 'cold, ms', 'warm, ms', 'cold, times empty', 'warm, times empty', 'cold, MB', 'warm, MB'],
    frameworks.map((framework) => [
      framework.title,
      ...['coldLaunch', 'warmLaunch'].map((key) => medianCell(sizes, framework, key)),
      ...['coldLaunch', 'warmLaunch'].map((key) => timesEmpty(framework, key)),
      ...['coldMegabytes', 'warmMegabytes'].map((key) => medianCell(sizes, framework, key)),
    ]),
  )
}

function printChanges(sizes, frameworks, lastRows) {
  const keys = [...Object.keys(CHANGES), 'failedRequests']
  printTable(
    ['change, ms', ...Object.values(CHANGES), 'failed requests'],
    [...frameworks.map((one) => [one.title, ...keys.map((key) => medianCell(sizes, one, key))]), ...lastRows],
  )
}

function comparedRows(sizes, ours, peers) {
  const row = (title, divisor) => [
    `${ours.title}, times ${title}`,
    ...Object.keys(CHANGES).map((key) =>
      joined(sizes, (size) => ratio(medianOf(size, ours, key) / divisor(size, key))),
    ),
    '',
  ]
  const bestPeer = (size, key) => Math.min(...peers.map((peer) => medianOf(size, peer, key)))
  return [
    ...(peers.length > 0 ? [row('the best peer', bestPeer)] : []),
    row('its save', (size) => medianOf(size, ours, 'saveController')),
  ]
}
