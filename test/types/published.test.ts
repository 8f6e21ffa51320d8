import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { PROJECT, TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { Editor, readCases } from './compiler.js'

const { dependencies } = JSON.parse(fs.readFileSync(path.join(PROJECT, 'package.json'), 'utf8'))
const cases = readCases('always')
const files = {
  'same.ts': cases['same.ts'],
  'params.ts': cases['params.ts'],
  'context.ts': cases['context.ts'],
  'controllers/BooksController.ts': classWith(
    `show(ctx: Context, id: number) { return ctx.redirect(ctx.url('books.show', { id })) }`,
    `import type { Context } from 'wayfold'`,
  ),
  'middleware/auth.ts': `import { defineMiddleware } from 'wayfold'\nexport default defineMiddleware({ before() {} })`,
  'routes.ts': routesWith(`{ middleware: ['auth'], routes: { '/a/:id': (ctx) => ctx.text(ctx.params.id) } }`),
  'wayfold.config.ts': configWith(`{ nunjucks: (env) => env.addGlobal('a', 1) }`),
  'wrong.ts': `import type { App } from 'wayfold'\n// @ts-expect-error: no such route\nexport default (app: App) => app.url('a.b')`,
}

/** Leaves the app with the declarations and the dependencies that an install would give it, and nothing else. */
async function install(app) {
  fs.unlinkSync(app.path('node_modules/wayfold'))
  fs.unlinkSync(app.path('../node_modules'))
  app.write({ 'node_modules/wayfold/package.json': fs.readFileSync(path.join(PROJECT, 'package.json')) })
  for (const name of [...Object.keys(dependencies), '@types/node']) {
    app.link(`node_modules/${name}`, path.join(PROJECT, 'node_modules', name))
  }
  const compiler = path.join(PROJECT, 'node_modules/typescript/bin/tsc')
  const outDir = app.path('node_modules/wayfold/dist/types')
  return app.node([compiler, '--project', PROJECT, '--emitDeclarationOnly', '--noCheck', '--outDir', outDir])
}

t.test('the published declarations serve an app that has nothing else, under the strictest settings', async (t) => {
  const app = new TestApp(t, { ...files, 'views/about.njk': '', 'package.json': '{ "type": "module" }' })
  hasFields(t, await app.run(['check']), { code: 0 })
  hasFields(t, await install(app), { code: 0 })

  const editor = new Editor(app, {
    paths: undefined,
    module: 'nodenext',
    moduleResolution: 'nodenext',
    skipLibCheck: false,
    declaration: true,
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
  })
  editor.open({ ...files, '.wayfold/types.d.ts': app.read('.wayfold/types.d.ts') })
  const own = editor.fileNames().filter((file) => file.startsWith(app.root))
  t.ok(own.includes(app.path('node_modules/wayfold/dist/types/index.d.ts')))
  t.strictSame(
    own.flatMap((file) => editor.errors(file).map((error) => `${file}:${error}`)),
    [],
  )
})
