// To search longer, set SEED and STORIES.
import { existsSync } from 'node:fs'
import t from 'tap'
import { Scanner } from '../../conventions/scan/scanner.js'
import { buildTable } from '../../conventions/table/table.js'
import { updateScanner } from '../../server/dev/reload/invalidate.js'
import { changedListings } from '../../server/dev/watch/listings.js'
import { TestApp } from '../support/app.js'
import { describeTable } from './describe.js'
import { generateStories, RARE_STORIES } from './edits.js'

const SEED = Number(process.env.SEED ?? 1)
const STORIES = Number(process.env.STORIES ?? 40)

function build(root, scanner, value, previous) {
  const templateExtensions = ['.njk', '.html']
  const settings = { root, templateExtensions, bindingNames: [], serviceNames: [], conditionNames: [] }
  const loader = { definition: async () => ({ value }), importedClasses: async () => new Map() }
  return buildTable(scanner, settings, loader, previous)
}

/** Returns the names of the files that it touched. */
function apply(app, { write, text, remove, rename, to, moveLines }) {
  const name = write ?? remove ?? rename ?? moveLines
  if (!write && !existsSync(app.path(name))) return []
  const now = write ? text : (moveLines ? '\n' : '') + app.read(name)
  if (remove || rename) app.remove(name)
  if (!remove) app.write({ [to ?? name]: now })
  return to ? [name, to] : [name]
}

/** Tells the scanner of a save, as the dev server does. */
function rescan(app, scanner, names) {
  const { texts, listings } = scanner.files
  const known = names.filter((name) => texts.has(app.path(name)) || scanner.uses(app.path(name)))
  const exists = (name) => existsSync(app.path(name))
  const reshaped = names.map((name) => app.path(name))
  updateScanner(scanner, {
    edited: new Map(known.filter(exists).map((name) => [app.path(name), app.read(name)])),
    removed: known.filter((name) => !exists(name)).map((name) => app.path(name)),
    reshaped,
    listings: changedListings(listings, reshaped),
  })
}

function differences(found, wanted) {
  const index = [...found, undefined].findIndex((line, at) => line !== wanted[at])
  return index === -1 ? [] : [{ found: found[index], wanted: wanted[index] }]
}

t.test('any run of edits gives the table of a fresh build, and leaves older tables alone', async (t) => {
  const counts = { saves: 0, updates: 0, withTemplates: 0, withGuards: 0 }
  for (const [index, story] of [...RARE_STORIES, ...generateStories(STORIES, SEED)].entries()) {
    const app = new TestApp(t, story.files)
    const scanner = new Scanner()
    let { definition } = story
    let brokenFor = 0
    let table = await build(app.root, scanner, definition)
    for (const [step, save] of story.saves.entries()) {
      // An app that stays broken is built afresh each time, which proves little.
      if (brokenFor === 2) break
      const names = save.edits.flatMap((edit) => apply(app, edit))
      if (names.length === 0) continue
      rescan(app, scanner, [...new Set(names)])
      definition = save.definition ?? definition
      const previous = table
      const before = describeTable(previous)
      table = await build(app.root, scanner, definition, previous)
      const isUpdate = table.blocks === previous.blocks
      const fresh = isUpdate && (await build(app.root, new Scanner(), definition))
      const faults = {
        inNewTable: fresh ? differences(describeTable(table), describeTable(fresh)) : [],
        inOldTable: differences(describeTable(previous), before),
      }
      if (faults.inNewTable.length + faults.inOldTable.length > 0)
        return t.fail(`story ${index}, save ${step}`, { ...faults, edits: save.edits, definition })

      const isNew = (key) => table.catalog[key].some((one) => !previous.catalog[key].includes(one))
      brokenFor = table.blocking.length + table.findings.conflicts.length > 0 ? brokenFor + 1 : 0
      counts.saves++
      if (!isUpdate || !isNew('controllers')) continue
      counts.updates++
      if (isNew('templates')) counts.withTemplates++
      if (table.guardedPrefixes.length > 0) counts.withGuards++
    }
  }
  t.comment(JSON.stringify(counts))
  t.ok(counts.updates > counts.saves / 5, 'many saves changed a controller and kept the rest')
  t.ok(counts.withTemplates > counts.updates / 20, 'some of them with its templates')
  t.ok(counts.withGuards > counts.updates / 10, 'some of them in an app with guards')
})
