import { generateApp } from '../support/files.js'
import { compareUnderLoad, describeLoad } from '../support/load.js'
import {
  atLeast,
  figure,
  NOT_MEASURED,
  printNote,
  printTable,
  ratioWithSpread,
  reportFailure,
} from '../support/report.js'
import { LISTENING, withServers } from '../support/server.js'
import { median, pairedRatios } from '../support/statistics.js'
import { wayfoldServer } from '../support/wayfold.js'
import { launchFastify } from './fastify-server.js'
import json from './json.js'
import middleware from './middleware.js'
import pageEta from './page-eta.js'
import page from './page.js'

const CASES = [json, middleware, page, pageEta]
const LAUNCHERS = { wayfold: (port, options) => wayfoldServer('start', port, options), fastify: launchFastify }

export async function run(options) {
  const names = Object.keys(LAUNCHERS).filter((name) => options.only.includes(name))
  if (names.length === 0) return printNote('Nothing to measure: --only names neither wayfold nor fastify.')
  const rounds = options.rounds ?? 10
  const rows = []
  for (const benchCase of CASES.filter(({ name }) => options.cases.includes(name))) {
    console.error(`throughput: ${benchCase.name}`)
    await measure(benchCase, names, rounds, options).then(
      (results) => rows.push(tableRow(benchCase, results)),
      (error) => reportFailure(benchCase.title, error),
    )
  }
  printNote(`${describeLoad(options, rounds)} In brackets is the middle half of the rounds' ratios.`)
  printTable(
    ['', 'wayfold, req/s', 'Fastify, req/s', 'wayfold, CPU µs', 'Fastify, CPU µs', 'ratio of rates', 'target', ''],
    rows,
  )
}

// Each case has its own processes: on Node 20, just importing Nunjucks would slow Fastify's JSON routes down.
function measure(benchCase, names, rounds, options) {
  const { probe, refusal } = benchCase
  return withServers(async (startServer) => {
    const targets = []
    for (const name of names) {
      const folder = generateApp(`throughput-${name}-${benchCase.name}`, benchCase[name])
      const server = await startServer(folder, (port) => LAUNCHERS[name](port, options))
      await server.waitFor(LISTENING)
      if (refusal) await server.check(refusal)
      targets.push({ server, probe })
    }
    const results = await compareUnderLoad(targets, rounds, options)
    return Object.fromEntries(names.map((name, index) => [name, results[index]]))
  })
}

function tableRow({ title, target }, { wayfold, fastify }) {
  const medians = (key) => [wayfold, fastify].map((result) => figure(result && median(result[key])))
  const ratios = wayfold && fastify ? pairedRatios(wayfold.rates, fastify.rates) : []
  const spread = ratios.length > 0 ? ratioWithSpread(ratios) : NOT_MEASURED
  return [title, ...medians('rates'), ...medians('cpuTimes'), spread, ...atLeast(median(ratios), target)]
}
