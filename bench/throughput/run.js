import { generateApp } from '../support/files.js'
import { cpuTimesUnderLoad, describeLoad } from '../support/load.js'
import { figure, joined, printNote, printTable, ratioWithSpread } from '../support/report.js'
import { LISTENING, withServers } from '../support/server.js'
import { interleave, median } from '../support/statistics.js'
import { wayfoldContenders, wayfoldServer } from '../support/wayfold.js'
import { launchFastify } from './fastify-server.js'
import json from './json.js'
import middleware from './middleware.js'
import pageEta from './page-eta.js'
import page from './page.js'

const CASES = [json, middleware, page, pageEta]

export async function run(options) {
  const pairs = CASES.filter(({ name }) => options.cases.includes(name)).flatMap((benchCase, index) =>
    pairsOf(benchCase, options, { withControl: index === 0 }).map((sides) => ({ benchCase, sides })),
  )
  if (pairs.length === 0) return printNote('Nothing to measure: name fastify in --only, or give --checkout.')
  const rounds = options.rounds ?? 4
  const results = await interleave(pairs, rounds, (pair, round) => measureInTurn(pair, round, options))

  printNote(`${describeLoad(options, rounds)} In brackets is the middle half of the rounds' ratios.`)
  printTable(
    ['', 'server', 'against', 'CPU µs a request', "rate, times the other's"],
    pairs.map(({ benchCase, sides }, index) => [
      benchCase.title,
      ...sides.map(({ title }) => title),
      joined(sides, (_, side) => figure(median(results[index].map((times) => times[side])))),
      // On a core of its own, a server's rate is the inverse of its CPU time for a request.
      ratioWithSpread(results[index].map(([own, other]) => other / own)),
    ]),
  )
}

/** The control is Fastify against itself: how far it is from 1 shows what the other ratios can tell apart. */
function pairsOf(benchCase, options, { withControl }) {
  const fastify = { title: benchCase.fastifyTitle ?? 'Fastify', files: benchCase.fastify, launch: launchFastify }
  const wayfold = (contender) => ({
    title: contender.title,
    files: benchCase.wayfold,
    launch: (port) => wayfoldServer('start', port, options, contender),
  })
  const contenders = wayfoldContenders(options)
  const control = withControl ? [{ ...fastify, title: `${fastify.title} (control)` }] : []
  const againstFastify = options.only.includes('fastify') ? [...control, ...contenders.map(wayfold)] : []
  return [
    ...againstFastify.map((side) => [side, fastify]),
    ...contenders.filter(({ other }) => other).map((ours) => [wayfold(ours), wayfold(ours.other)]),
  ]
}

/** The sides swap places each round, since the one that is started and loaded first can be a few percent slower. */
async function measureInTurn(pair, round, options) {
  if (round % 2 === 0) return measure(pair, options)
  return (await measure({ ...pair, sides: pair.sides.toReversed() }, options)).toReversed()
}

// Each round has new processes, since two of one program can differ by a few percent for as long as they live.
function measure({ benchCase, sides }, options) {
  console.error(`throughput: ${benchCase.name}, ${sides.map(({ title }) => title).join(' against ')}`)
  const { probe, refusal } = benchCase
  return withServers(async (startServer) => {
    const targets = await Promise.all(
      sides.map(async ({ files, launch }, index) => {
        const server = await startServer(generateApp(`throughput-${benchCase.name}-${index}`, files), launch)
        await server.waitFor(LISTENING)
        if (refusal) await server.check(refusal)
        return { server, probe }
      }),
    )
    return cpuTimesUnderLoad(targets, options)
  })
}
