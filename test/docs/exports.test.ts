import fs from 'node:fs'
import path from 'node:path'
import { parseSync } from 'oxc-parser'
import t from 'tap'
import { PROJECT } from '../support/app.js'

const read = (name) => fs.readFileSync(path.join(PROJECT, name), 'utf8')
const page = read('docs/reference/exports.md')

function exportsOf(file) {
  const entries = parseSync(file, read(file)).module.staticExports.flatMap(({ entries }) => entries)
  return entries.map(({ exportName }) => exportName.name ?? exportName.kind.toLowerCase()).sort()
}

/** The name that each code span starts with, as in `new HttpError(status)` or `Context<Params>`. */
const namesIn = (text) => [...text.matchAll(/`(?:new )?(\w+)[^`]*`/g)].map(([, name]) => name).sort()

const firstColumns = page.match(/^\| `.*?` +\|/gm).join('\n')
t.strictSame(namesIn(firstColumns), exportsOf('index.ts'), 'the tables list each export of wayfold once')

const { exports } = JSON.parse(read('package.json'))
const entryPoints = Object.keys(exports).filter((name) => name !== '.' && name !== './package.json')
for (const entryPoint of entryPoints) {
  const name = path.posix.join('wayfold', entryPoint)
  const source = exports[entryPoint].types.replace(/^\.\/dist\/types\/(.*)\.d\.ts$/, '$1.ts')
  const item = page.split('\n- ').find((text) => text.startsWith(`\`${name}\``))
  t.strictSame(item && namesIn(item.slice(name.length + 2)), exportsOf(source), `the page lists the exports of ${name}`)
}
