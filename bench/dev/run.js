import { atMost, figure, NOT_MEASURED, printNote, printTable, ratio, reportFailure, under } from '../support/report.js'
import adonis from './frameworks/adonis.js'
import fastify from './frameworks/fastify.js'
import next from './frameworks/next.js'
import nitro from './frameworks/nitro.js'
import wayfold from './frameworks/wayfold.js'
import { measureDev } from './measure.js'

const FRAMEWORKS = [wayfold, fastify, nitro, adonis, next]

// A target is wayfold's figure over the best peer's, by the number of routes.
const MEASURES = [
  { key: 'launch', title: 'launch, ms', targets: { 20: 0.6, 1000: 0.33 } },
  { key: 'controllerSave', title: 'save a controller, ms', targets: { 20: 0.5, 1000: 0.5 } },
  { key: 'moduleSave', title: 'save a module, ms', targets: { 20: 0.5, 1000: 0.5 } },
  { key: 'newController', title: 'new controller, ms', targets: { 1000: 0.1 } },
  { key: 'megabytes', title: 'memory, MB', targets: { 1000: 0.45 } },
]
const GROWTH_LIMIT_MB = 5

export async function run(options) {
  for (const routes of options.routes) {
    printNote(`### ${figure(routes)} routes`)
    const results = []
    for (const framework of FRAMEWORKS.filter(({ name }) => options.only.includes(name))) {
      await measureDev(framework, routes, options, { withGrowth: framework === wayfold }).then(
        (result) => results.push({ framework, ...result }),
        (error) => reportFailure(framework.title, error),
      )
    }
    printFigures(results)
    printTargets(results, routes)
  }
}

function printFigures(results) {
  printTable(
    ['', ...MEASURES.map(({ title }) => title), 'failed requests'],
    results.map((result) => [
      result.framework.title,
      ...MEASURES.map(({ key }) => figure(result[key])),
      figure(result.failedRequests),
    ]),
  )
}

function printTargets(results, routes) {
  const ours = results.find(({ framework }) => framework === wayfold)
  if (!ours) return
  const peers = results.filter((result) => result !== ours)

  function comparedRow({ key, title, targets }) {
    const [best] = peers.toSorted((a, b) => a[key] - b[key])
    const share = ours[key] / best?.[key]
    const peer = best ? `${figure(best[key])} (${best.framework.name})` : NOT_MEASURED
    return [title, figure(ours[key]), peer, ratio(share), ...atMost(share, targets[routes])]
  }
  const ownRow = (title, value, target, limit) => [title, figure(value), '', '', ...target(value, limit)]

  printTable(
    ['', 'wayfold', 'best peer', 'ratio', 'target', ''],
    [
      ...MEASURES.map(comparedRow),
      ownRow('failed requests during saves', ours.failedRequests, atMost, 0),
      ownRow('growth per 100 saves, MB', ours.growth, under, GROWTH_LIMIT_MB),
    ],
  )
}
