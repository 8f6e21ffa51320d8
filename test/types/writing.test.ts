import fs from 'node:fs'
import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { classWith, routesWith } from '../support/sources.js'
import { until } from '../support/wait.js'

const FILE = '.wayfold/types.d.ts'
const BOOKS = 'controllers/BooksController.ts'

t.test('dev keeps the file current', async (t) => {
  const app = new TestApp(t, {
    [BOOKS]: classWith('show() { return 1 }'),
    'routes.ts': routesWith(`{ routes: { '/book': 'BooksController@show' } }`),
  })
  const server = await app.serve('dev')
  const text = () => (fs.existsSync(app.path(FILE)) ? app.read(FILE) : '')
  const holds = (part) =>
    until(
      () => text().includes(part) && text(),
      () => `${part} in:\n${text()}`,
    )

  contains(t, await holds('"books.show"'), '"BooksController@show"', 'it is written at the start')

  const { ino, mtimeMs } = fs.statSync(app.path(FILE))
  for (const answer of [2, 3]) {
    app.write({ [BOOKS]: classWith(`show() { return ${answer} }`) })
    await server.settles('/book', `200 ${answer}`)
  }
  hasFields(t, fs.statSync(app.path(FILE)), { ino, mtimeMs }, 'a save that changes no name leaves it alone')

  app.write({ 'views/news.njk': '' })
  contains(t, await holds('"news.njk"'), '"news": {}', 'a new page adds its template and its route')

  app.write({ [BOOKS]: classWith('read() { return 4 }') })
  const renamed = await holds('"BooksController@read"')
  t.notMatch(renamed, '@show', 'a rename that breaks routes.ts still reaches it, so the old name is marked')
  t.notMatch(renamed, 'routes:', 'and no route name is marked while some are unknown')

  app.write({ 'routes.ts': routesWith(`{ routes: { '/book': 'BooksController@read' } }`) })
  const mended = await holds('"books.read"')

  for (const broken of ['export default {', 'export default 1']) {
    app.write({ 'routes.ts': broken })
    await server.settles('/book', new RegExp(`^500 [^]*${broken.endsWith('{') ? 'syntax-error' : 'bad-value'}`))
  }
  t.equal(text(), mended, 'a routes.ts that cannot be read leaves it as it was')

  app.write({ 'routes.ts': routesWith('{}'), [BOOKS]: 'export default class {' })
  t.notMatch(await holds('`${"BooksController"}@${string}`'), 'routes:', 'a broken controller may have any action')
})

t.test('check passes where the file cannot be written', async (t) => {
  // Permissions do not stop root, so something stands in the way instead.
  for (const obstacle of ['.wayfold', `${FILE}/in-the-way`]) {
    const app = new TestApp(t, { [obstacle]: '', 'views/about.njk': '' })
    hasFields(t, await app.run(['check']), { code: 0, err: /^$/ }, obstacle)
    if (obstacle !== '.wayfold')
      t.strictSame(fs.readdirSync(app.path('.wayfold')), ['types.d.ts'], 'and leaves no draft')
  }
})

t.test('a link in the place of the file is replaced, not written through', async (t) => {
  const app = new TestApp(t, { 'notes.txt': 'mine' })
  app.link(FILE, app.path('notes.txt'))
  await app.run(['check'])
  t.equal(app.read('notes.txt'), 'mine')
  contains(t, app.read(FILE), 'interface AppNames')
})
