import { generateApp } from '../support/files.js'
import { figure, printNote, printTable, reportFailure } from '../support/report.js'
import { LISTENING, withServers } from '../support/server.js'
import { wayfoldServer } from '../support/wayfold.js'
import { appFiles } from './app.js'
import { GROUP_NAMES, kindOf } from './mix.js'

const CONNECTIONS = 32
const STAGES = 10
const TIME_LIMIT_MS = 15 * 60_000
// Over a million requests, keeping a dozen bytes for each unusual one would pass this.
const FLAT_HEAP_MB = 2
const MEGABYTE = 1024 * 1024

export async function run(options) {
  if (!options.only.includes('wayfold')) return printNote('Nothing to measure: --only leaves wayfold out.')
  await withServers(async (startServer) => {
    const server = await startServer(generateApp('soak', appFiles), (port) => ({
      args: ['--expose-gc', ...wayfoldServer('start', port, options).args],
    }))
    await server.waitFor(LISTENING)
    printResults(await soak(server, options.requests), options.requests)
  })
}

async function soak(server, requests) {
  const tallies = Object.fromEntries(GROUP_NAMES.map((group) => [group, { sent: 0, serverErrors: 0, wrong: 0 }]))
  const firstFaults = new Map()
  const checkpoints = []
  const deadline = performance.now() + TIME_LIMIT_MS
  const mayGoOn = () => performance.now() < deadline && !server.hasEnded()
  let sent = 0

  async function sendUntil(count) {
    while (sent < count && mayGoOn()) {
      const serial = sent++
      const { group, send } = kindOf(serial)
      const { status, fault } = await send(server, serial)
      tallies[group].sent++
      if (status >= 500) tallies[group].serverErrors++
      if (fault) tallies[group].wrong++
      if (fault && !firstFaults.has(send)) firstFaults.set(send, fault)
    }
  }

  for (let stage = 1; stage <= STAGES && mayGoOn(); stage++) {
    await Promise.all(Array.from({ length: CONNECTIONS }, () => sendUntil((requests * stage) / STAGES)))
    const { text } = await server.check({ path: '/heap', expected: {} })
    checkpoints.push({ sent, ...JSON.parse(text) })
    console.error(`soak: ${figure(sent)} requests`)
  }
  if (server.hasEnded()) throw server.failure('The server ended.')
  return { sent, tallies, checkpoints, faults: [...firstFaults.values()] }
}

function printResults({ sent, tallies, checkpoints, faults }, requests) {
  printTable(
    ['requests', 'sent', '5xx', 'wrong answers'],
    Object.entries(tallies).map(([group, tally]) => [
      group,
      ...[tally.sent, tally.serverErrors, tally.wrong].map(figure),
    ]),
  )
  printTable(
    ['after requests', 'heap, MB', 'outside the heap, MB', 'resident, MB'],
    checkpoints.map((point) => [
      figure(point.sent),
      ...[point.heapUsed, point.external, point.rss].map((bytes) => figure(bytes / MEGABYTE)),
    ]),
  )

  const total = (key) => Object.values(tallies).reduce((sum, tally) => sum + tally[key], 0)
  // From the first checkpoint, by when code is compiled and lazy modules are loaded.
  const growth = (checkpoints.at(-1).heapUsed - checkpoints[0].heapUsed) / MEGABYTE
  printNote(`The heap grew by ${figure(growth)} MB.`)
  for (const fault of faults) printNote(`- ${fault}`)

  // Unlike a slow figure, which a busy machine can cause, each of these is a defect.
  const defects = [
    sent < requests && `only ${figure(sent)} requests were answered in time`,
    total('serverErrors') > 0 && 'some answers were 5xx',
    total('wrong') > 0 && 'some answers were wrong',
    growth >= FLAT_HEAP_MB && `the heap grew by ${FLAT_HEAP_MB} MB or more`,
  ].filter(Boolean)
  if (defects.length > 0) reportFailure('The soak', new Error(`${defects.join(', and ')}.`))
}
