import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { Worker } from 'node:worker_threads'
import { onCores } from '../support/cores.js'
import { figure, NOT_MEASURED, printNote, printTable, ratioWithSpread, reportFailure } from '../support/report.js'
import { interleave, median, pairedRatios } from '../support/statistics.js'
import { readTable, restTable } from './tables.js'

// worker.js says what an adapter is.
const ADAPTERS = ['wayfold', 'find-my-way', 'rou3', 'hono']
const BASELINE = 'find-my-way'

export const run = (options) => onCores('contender', () => compareRouters(options))

async function compareRouters(options) {
  const tables = [restTable(), ...options.tables.map(readTable)]
  const routers = await loadRouters(ADAPTERS.filter((adapter) => options.only.includes(adapter)))
  for (const { name, routes } of tables) {
    printNote(`### ${name}, ${figure(routes.length)} routes`)
    printResults(await measure(routers, routes, options.rounds ?? 15))
  }
}

async function loadRouters(adapters) {
  const routers = []
  for (const adapter of adapters) {
    const url = new URL(`${adapter}.js`, import.meta.url)
    if (existsSync(url)) {
      const { default: builders } = await import(url)
      routers.push(...Object.keys(builders).map((name) => ({ adapter, adapterUrl: url.href, name })))
    } else {
      printNote(`**${adapter} is not measured:** its adapter, bench/lookup/${adapter}.js, is missing.`)
    }
  }
  return routers
}

async function measure(routers, routes, rounds) {
  const ready = []
  try {
    for (const router of routers) {
      const worker = new Worker(new URL('worker.js', import.meta.url), { workerData: { ...router, routes } })
      await once(worker, 'message').then(
        () => ready.push({ ...router, worker }),
        (error) => reportUnfit(router, error),
      )
    }
    const times = await interleave(ready, rounds, async ({ worker }) => {
      worker.postMessage('round')
      const [nanoseconds] = await once(worker, 'message')
      return nanoseconds
    })
    return ready.map((router, index) => ({ ...router, times: times[index] }))
  } finally {
    await Promise.all(ready.map(({ worker }) => worker.terminate()))
  }
}

// Some peers refuse some tables by design, so only wayfold's failure fails the run.
function reportUnfit({ adapter, name }, error) {
  if (adapter === 'wayfold') reportFailure(name, error)
  else printNote(`${name} is left out, since it cannot serve this table: ${error.message}`)
}

function printResults(results) {
  const baseline = results.find(({ name }) => name === BASELINE)
  printTable(
    ['', 'ns a lookup', `speed, times ${BASELINE}'s`],
    results.map(({ name, times }) => {
      const speeds = baseline ? pairedRatios(baseline.times, times) : []
      return [name, figure(median(times)), baseline ? ratioWithSpread(speeds) : NOT_MEASURED]
    }),
  )
}
