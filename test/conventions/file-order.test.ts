import assert from 'node:assert/strict'
import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import fc from 'fast-check'
import t from 'tap'
import { Scanner } from '../../conventions/scan/scanner.js'
import { describeTarget } from '../../conventions/table/route.js'
import { buildTable } from '../../conventions/table/table.js'
import { findBest } from '../../conventions/router/tree.js'
import { TestApp } from '../support/app.js'
import { classWith } from '../support/sources.js'

// Few words, so that routes often compete for a URL.
const SEGMENTS = ['a', 'b', '7', 'on', 'é']
const URLS = [0, 1, 2, 3].flatMap(function ofLength(length) {
  return length === 0 ? [[]] : ofLength(length - 1).flatMap((url) => SEGMENTS.map((segment) => [...url, segment]))
})

const method = fc.constantFrom(
  ...['index() {}', 'a() {}', 'postA() {}', 'b(id?: number) {}', 'getB(...rest: string[]) {}', 'private on() {}'],
  ...['get(id: number) {}', 'get(flag: boolean) {}', 'get(a: string, b: string) {}', 'post(id: bigint) {}'],
)
const controller = fc.tuple(
  fc.constantFrom('', 'a/', 'A/', 'b/'),
  fc.constantFrom('AController.ts', 'a.controller.ts', 'BController.ts', 'HomeController.ts'),
  fc.uniqueArray(method, { selector: (text) => text.split('(')[0], maxLength: 4 }),
)
const template = fc.tuple(
  fc.constantFrom('', 'a/', 'A/', 'b/', '[x]/'),
  fc.constantFrom('a', 'A', 'b', 'index', '[y]', '[z]', '[y]n', 'o[y]', '[...rest]', '\u00e9', 'e\u0301'),
  fc.constantFrom('.njk', '.html'),
  fc.constantFrom('', '', '{% include "a/b" %}', '{% extends "b.njk" %}'),
)
const appFiles = fc
  .tuple(fc.array(controller, { maxLength: 6 }), fc.array(template, { minLength: 4, maxLength: 16, size: 'max' }))
  .map(([controllers, templates]) => [
    ...controllers.map(([folder, name, methods]) => [`controllers/${folder}${name}`, classWith(methods.join('\n'))]),
    ...templates.map(([folder, name, extension, text]) => [`views/${folder}${name}${extension}`, text]),
  ])
  .map(Object.fromEntries)

const { readdirSync } = fs
let shuffles = 0

/** Makes the system list each folder in an order that the seed picks. */
function listInOrderOf(seed) {
  fs.readdirSync = (...args) => {
    const entries = readdirSync(...args)
    shuffles++
    return fc.sample(fc.shuffledSubarray(entries, { minLength: entries.length }), { seed, numRuns: 1 })[0]
  }
  syncBuiltinESMExports()
}

function restoreOrder() {
  fs.readdirSync = readdirSync
  syncBuiltinESMExports()
}

async function answersOf(root, seed) {
  const settings = {
    root,
    templateExtensions: ['.njk', '.html'],
    bindingNames: [],
    serviceNames: [],
    conditionNames: [],
  }
  listInOrderOf(seed)
  const building = buildTable(new Scanner(), settings, { importedClasses: async () => new Map() })
  const { hosts, problems } = await building.finally(restoreOrder)
  const answers = ['GET', 'POST'].flatMap((verb) =>
    URLS.flatMap((segments) => {
      const route = findBest(hosts.main.host.tree, verb, segments)?.entry.route
      return route ? `${verb} /${segments.join('/')} ${describeTarget(route)} ${route.template?.file}` : []
    }),
  )
  return { answers, problems: problems.map(({ code, file, message }) => `${code} ${file} ${message}`).sort() }
}

t.test('the order in which files are found changes no answer and no problem', async (t) => {
  const app = new TestApp(t)
  let runs = 0
  let answered = 0
  const property = fc.asyncProperty(
    appFiles,
    fc.array(fc.integer(), { minLength: 3, maxLength: 3 }),
    async (files, seeds) => {
      const folder = `run-${runs++}`
      app.write(Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text])))
      const outcomes = []
      for (const seed of seeds) outcomes.push(await answersOf(app.path(folder), seed))
      answered += outcomes[0].answers.length
      for (const outcome of outcomes) assert.deepEqual(outcome, outcomes[0])
    },
  )
  await fc.assert(property, { seed: 20_260_114, numRuns: 80 })
  t.ok(shuffles > runs, 'the folders were shuffled')
  t.ok(answered > runs * 10, 'and the apps answered many URLs')
})
