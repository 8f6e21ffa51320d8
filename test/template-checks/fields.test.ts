import fs from 'node:fs'
import t from 'tap'
import { buildTypes, TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { controller, warnsAsMarked } from './marks.js'
import { TYPED_APP } from './typed-app.js'

// Loading the types of Node and Fastify takes most of a run's time.
const NO_PACKAGES = JSON.stringify({ compilerOptions: { types: [], lib: ['es5'] } })

const MISSPELT = {
  'controllers/TeasController.ts': controller('index() { return { title: 1 } }'),
  'views/teas/index.njk': '{{ titel }}',
}

t.test("fields are checked with the app's TypeScript", async (t) => {
  await buildTypes()
  const app = new TestApp(t)
  await warnsAsMarked(t, TYPED_APP, app)
  t.strictSame(fs.readdirSync(app.path('.wayfold')), ['types.d.ts'], 'the shadows are removed')
})

t.test('a name that reaches ctx.view() indirectly is a rendering too', async (t) => {
  await warnsAsMarked(t, {
    'tsconfig.json': NO_PACKAGES,
    'lib/again.ts': 'export const again = (ctx, name: string, data: object) => ctx.view(name, data)',
    'controllers/TeasController.ts': `import { again } from '../lib/again'
      export default class { add() { return { tea: { name: '' } } }
      postAdd(ctx): string { return again(ctx, 'teas/add#form', { errors: [], tea: { name: '', price: 1 } }) }
      index(ctx: { view(...all: unknown[]): string }) { return ctx.view( 'teas/index', { title: '' }) } }`,
    'views/teas/add.njk': `{% block form %}{{ errors }} {{ tea.price }}{% endblock %}
      {{ tea.nmae }} !! unknown-field`,
    'views/teas/index.njk': '{{ heading }} !! unknown-field',
    'views/links.njk': `<a hx-post="/teas/add"></a><form action="/elsewhere"></form>
      <a hx-get="/taes"></a> !! broken-link Did you mean "/teas"?
      <form action="/taes/add"></form> !! broken-link`,
  })
})

t.test('code that may add to the data leaves the types of its other keys alone', async (t) => {
  const appWith = (statement, mark) => ({
    'tsconfig.json': NO_PACKAGES,
    'middleware/more.ts': `export default { between(ctx) { ${statement} } }`,
    'controllers/TeasController.ts': `export default class { index() { return { tea: { name: '' } } }
      show() { return { pot: { size: 1 } } } }`,
    'views/_pot.njk': '{{ pot.colour }}',
    'views/teas/show.njk': '{% include "_pot.njk" %}',
    'views/teas/index.njk': `{{ added.any }} {% include "_pot.njk" %}
      {{ tea.nmae }} !! unknown-field
      {{ tea.cost }} ${mark}`,
  })
  const adding = [
    'Object.assign(ctx.data, shared())',
    'ctx.data = { ...ctx.data, ...shared() }',
    `return ctx.view(ctx.query.folder + '/index', { added: 1 })`,
  ]
  for (const statement of adding) await warnsAsMarked(t, appWith(statement, '!! unknown-field'))
  for (const statement of ['ctx.data = present(ctx.data)', 'for (const key in ctx.data) ctx.data[key] = 1'])
    await warnsAsMarked(t, appWith(statement, ''))
})

t.test('check says why fields were not checked', async (t) => {
  const reasonFor = async (files) => {
    const { code, output } = await new TestApp(t, { ...MISSPELT, 'tsconfig.json': '{}', ...files }).run([
      'check',
      '--strict',
    ])
    t.equal(code, 0, 'that is no warning', { output })
    return /^Template fields were not checked: (.*)$/m.exec(output)?.[1]
  }
  const badOption = { 'tsconfig.json': '{ "compilerOptions": { "types": ["absent"] } }' }
  contains(t, await reasonFor(badOption), /^tsc checked no types\. .*TS2688.*absent/)
  const syntaxError = {
    'lib/uses.ts': `export type { A } from 'broken'`,
    'node_modules/broken/index.d.ts': 'export type A = {{',
  }
  contains(t, await reasonFor(syntaxError), /^tsc checked no types\. node_modules\/broken\/index\.d\.ts/)
  const old = { 'node_modules/typescript/package.json': '{ "version": "5.3.3" }' }
  t.equal(await reasonFor(old), 'TypeScript 5.3.3 is older than 5.4.')
  contains(t, await reasonFor({ '.wayfold': 'a file' }), /^\.wayfold\/ cannot be written/)

  const app = new TestApp(t, { ...MISSPELT, 'tsconfig.json': '{}' })
  fs.unlinkSync(app.path('../node_modules'))
  contains(t, (await app.run(['check'])).output, 'not checked: the package "typescript" is not installed.\n')
})
