import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { benchFolder, generateApp, json } from '../support/files.js'
import { figure, printNote, printTable } from '../support/report.js'
import { interleave, median } from '../support/statistics.js'
import { wayfoldArgs } from '../support/wayfold.js'

const CONTROLLERS = 100
const ACTIONS = ['index', 'list', 'archive', 'search', 'recent']
const projectFolder = join(benchFolder, '..')

const page = (name, field) => `{% extends "layouts/site.njk" %}{% from "_macros.njk" import price %}
{% block main %}<h1>{{ title }}</h1>
{% for row in rows | sort(attribute='name') %}
  <a href="{{ url('${name}.index') }}">{{ loop.index }}. {{ row.${field} | upper }}</a> {{ price(row) }}
  {% if row.owner %}{% include "partials/owner.njk" %}{% endif %}
{% endfor %}{% endblock %}
`

/** The last template has a misspelt field, which shows that a run has checked them. */
function appFiles() {
  const files = {
    'tsconfig.json': json({ compilerOptions: { strict: true, types: ['node'] } }),
    'views/layouts/site.njk': '<title>{{ title }}</title><a href="/shop0">Shop</a>{% block main %}{% endblock %}',
    'views/partials/owner.njk': '{{ row.owner.email }}',
    'views/_macros.njk': '{% macro price(item) %}{{ item.cents / 100 }}{% endmacro %}',
  }
  for (let index = 0; index < CONTROLLERS; index++) {
    const methods = ACTIONS.map(
      (action) =>
        `  async ${action}(ctx: Context) { return ctx.query.old ? ctx.redirect('/') : { title: '${action}', rows } }`,
    )
    files[`controllers/Shop${index}Controller.ts`] = `import type { Context } from 'wayfold'
const rows: { name: string; cents: number; owner?: { email: string } }[] = []
export default class Shop${index}Controller {\n${methods.join('\n')}\n}\n`
    for (const action of ACTIONS) files[`views/shop${index}/${action}.njk`] = page(`shop${index}`, 'name')
  }
  return { ...files, [`views/shop${CONTROLLERS - 1}/recent.njk`]: page('shop0', 'nmae') }
}

function withCompiler(compiler) {
  const { version } = JSON.parse(readFileSync(join(compiler, 'package.json'), 'utf8'))
  const folder = generateApp(`check-${version}`, appFiles())
  mkdirSync(join(folder, 'node_modules'))
  symlinkSync(resolve(compiler), join(folder, 'node_modules/typescript'), 'junction')
  symlinkSync(projectFolder, join(folder, 'node_modules/wayfold'), 'junction')
  return { title: `TypeScript ${version}`, folder, expected: '0 problems, 1 warning' }
}

function withoutCompiler() {
  // The project's own TypeScript would be found above the app, so one that is too old stands before it.
  const files = { ...appFiles(), 'node_modules/typescript/package.json': json({ version: '0.0.0' }) }
  return { title: 'no compiler', folder: generateApp('check-names', files), expected: '0 problems, 0 warnings' }
}

export async function run(options) {
  if (!options.only.includes('wayfold')) return printNote('Nothing to measure: --only leaves wayfold out.')
  const compilers = [join(projectFolder, 'node_modules/typescript'), ...options.compilers]
  const apps = [withoutCompiler(), ...compilers.map(withCompiler)]
  const rounds = options.rounds ?? 3
  const times = await interleave(apps, rounds, (app) => time(app, options))
  printNote(`All of \`wayfold check\` on ${CONTROLLERS * ACTIONS.length} templates, the median of ${rounds} runs.`)
  printTable(
    ['', 'seconds', 'CPU seconds'],
    apps.map(({ title }, index) => [
      title,
      ...['seconds', 'cpu'].map((key) => figure(median(times[index].map((one) => one[key])))),
    ]),
  )
}

function time({ folder, expected }, options) {
  const [started, cpuBefore] = [performance.now(), childrenCpuSeconds()]
  const { stdout, stderr } = spawnSync(process.execPath, wayfoldArgs(['check', folder], options), { encoding: 'utf8' })
  if (!stdout.includes(expected)) throw new Error(`Expected "${expected}", but got: ${stdout}${stderr}`)
  return { seconds: (performance.now() - started) / 1000, cpu: childrenCpuSeconds() - cpuBefore }
}

/** Of the child processes that have ended, tsc included. Only Linux tells it, in hundredths of a second. */
function childrenCpuSeconds() {
  if (process.platform !== 'linux') return NaN
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1).split(' ')
  return (Number(fields[13]) + Number(fields[14])) / 100
}
