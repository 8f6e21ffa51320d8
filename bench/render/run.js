import { readFileSync } from 'node:fs'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { build } from 'esbuild'
import nunjucks from 'nunjucks'
import { benchFolder, generateApp } from '../support/files.js'
import { figure, printNote, printTable, ratioWithSpread } from '../support/report.js'
import { interleave, median, pairedRatios } from '../support/statistics.js'
import page, { data, etaFiles, sharedFiles } from '../throughput/page.js'

const RENDERS = 2000
const WARM_UP_ROUNDS = 3

export async function run(options) {
  const rounds = options.rounds ?? 30
  const folder = generateApp('render', { ...sharedFiles, ...etaFiles })
  const views = path.join(folder, 'views')
  const { eta } = await import(pathToFileURL(path.join(folder, 'eta.js')))
  const stock = new nunjucks.Environment(new nunjucks.FileSystemLoader(views))
  // wayfold comes last, since it undoes the slowing of all strings that loading Nunjucks causes.
  const contenders = {
    Eta: () => eta.render('@products', data),
    'stock Nunjucks': () => stock.render('products/index.njk', data),
    wayfold: await wayfoldRenderer(folder, views),
  }
  for (const [name, render] of Object.entries(contenders)) {
    if (render() !== page.probe.expected.text) throw new Error(`${name} rendered another page.`)
  }

  await interleave(Object.values(contenders), WARM_UP_ROUNDS, cpuTimeOf)
  const times = await interleave(Object.values(contenders), rounds, cpuTimeOf)
  const rows = Object.keys(contenders).map((name, index) => {
    const ratios = pairedRatios(times[index], times[0])
    return [name, figure(median(times[index])), ratioWithSpread(ratios)]
  })
  printNote(`${rounds} interleaved rounds of ${RENDERS} renders. In brackets is the middle half of the rounds' ratios.`)
  printTable(['', 'CPU µs a page', "times Eta's"], rows)
}

function cpuTimeOf(render) {
  const start = process.cpuUsage()
  // V8 joins a string's pieces only when it is read, as sending it would.
  for (let count = 0; count < RENDERS; count++) Buffer.byteLength(render())
  const { user, system } = process.cpuUsage(start)
  return (user + system) / RENDERS
}

/** The package does not export its views, so this bundles them from the source, as the build does. */
async function wayfoldRenderer(folder, views) {
  const outfile = path.join(folder, 'views.mjs')
  const entryPoints = [path.join(benchFolder, '../views/views.ts')]
  await build({ entryPoints, outfile, bundle: true, format: 'esm', platform: 'node', packages: 'external' })
  const { Views } = await import(pathToFileURL(outfile))
  const read = (file) => readFileSync(file, 'utf8')
  const all = new Views([views], { extensions: ['.njk'], engines: {}, read, loadedFiles: new Set() })
  const locals = () => ({ params: {}, query: {}, state: {}, route: {}, url() {}, isRoute() {}, view() {} })
  return () => all.named('products/index').render(data, locals())
}
