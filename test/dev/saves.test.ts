import { execFile } from 'node:child_process'
import fs from 'node:fs'
// eslint-disable-next-line no-restricted-syntax -- The pauses are an editor's pace, not a wait for the server.
import { setTimeout as pause } from 'node:timers/promises'
import { promisify } from 'node:util'
import t from 'tap'
import { cleanEnv, TestApp } from '../support/app.js'
import { configWith, routesWith, classWith } from '../support/sources.js'
import { becomes, exporting, returning, saying, sayingWordOf, underLoad } from './support.js'

// SAVE_ROUNDS=50 makes a longer run.
const ROUNDS = Number(process.env.SAVE_ROUNDS ?? 1)

const KINDS = {
  'a controller': ['/own', 'controllers/OwnController.ts', saying],
  'an imported module': ['/imported', 'lib/word.ts', exporting],
  'a template': ['/page', 'views/page.njk', (word) => word],
  'routes.ts': ['/route', 'routes.ts', (word) => routesWith(`{ routes: { '/route': () => '${word}' } }`)],
  'the config': ['/setting', 'wayfold.config.ts', (word) => configWith(`{ settings: { word: '${word}' } }`)],
  '.env': ['/variable', '.env', (word) => `WORD=${word}\n`],
}
const app = new TestApp(t, {
  ...Object.fromEntries(Object.values(KINDS).map(([, file, source]) => [file, source('v0')])),
  'controllers/ImportedController.ts': sayingWordOf('../lib/word'),
  'controllers/SettingController.ts': classWith(`index(ctx) { return ctx.settings.word ?? 'none' }`),
  'controllers/VariableController.ts': returning(`process.env.WORD ?? 'none'`),
  '.gitignore': 'node_modules\n.wayfold\n',
})
const git = (...args) => {
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false']
  const env = Object.fromEntries(Object.entries(cleanEnv()).filter(([name]) => !name.startsWith('GIT_')))
  return promisify(execFile)('git', [...identity, ...args], { cwd: app.root, env })
}
await git('init', '-b', 'first')
const server = await app.serve('dev', { env: { LOG_LEVEL: 'warn' } })

let version = 0
const nextWord = () => `v${++version}`
const failures = (answers) => answers.filter((answer) => !/^200 v\d+$/.test(answer))

const EDITORS = {
  'in place': (file, text) => app.write({ [file]: text }),
  'by rename': (file, text) => {
    app.write({ [`${file}.tmp.1`]: text })
    app.rename(`${file}.tmp.1`, file)
  },
  'with a backup, as vim does': async (file, text) => {
    app.rename(file, `${file}~`)
    await pause(5)
    app.write({ [file]: text })
    app.remove(`${file}~`)
  },
  'emptied first': async (file, text) => {
    app.write({ [file]: '' })
    await pause(5)
    app.write({ [file]: text })
  },
}

for (const [kind, [line, file, source]] of Object.entries(KINDS)) {
  t.test(`no request fails during twenty saves of ${kind}, by any editor`, async (t) => {
    const editors = Object.values(EDITORS)
    const answers = await underLoad(server, line, async () => {
      for (let save = 0; save < 20 * ROUNDS; save++) {
        await editors[save % editors.length](file, source(nextWord()))
        await pause((save * 7) % 30)
      }
      await server.settles(line, `200 v${version}`)
    })
    t.strictSame(failures(answers), [])
  })
}

t.test('no request fails while a busy machine holds the editor up in the middle of a save', async (t) => {
  for (const [line, file, source] of [KINDS['a controller'], KINDS['an imported module'], KINDS['a template']]) {
    const answers = await underLoad(server, line, async () => {
      for (const begin of [() => app.write({ [file]: '' }), () => app.rename(file, `${file}~`)]) {
        begin()
        await pause(400)
        app.write({ [file]: source(nextWord()) })
        await server.settles(line, `200 v${version}`)
      }
      app.remove(`${file}~`)
    })
    t.strictSame(failures(answers), [], file)
  }
})

t.test('a file that the launch finds in the middle of a save is not served as it is', async (t) => {
  const app = new TestApp(t, {
    'controllers/WordController.ts': saying('one'),
    // The config is loaded just before the controllers are read.
    'wayfold.config.ts': `import fs from 'node:fs'
      fs.truncateSync(new URL('controllers/WordController.ts', import.meta.url).pathname)
      export default {}`,
  })
  const server = await app.serve('dev')
  const response = server.send('/word')
  await server.printed(/missing-class/)
  await pause(200)
  app.write({ 'controllers/WordController.ts': saying('two') })
  t.equal((await response).brief, '200 two')
})

t.test('no module runs again because package.json or the tsconfig was caught half saved', async (t) => {
  const files = {
    'package.json': '{ "type": "module" }',
    'tsconfig.json': '{ "compilerOptions": { "target": "es2020" } }',
  }
  const app = new TestApp(t, {
    ...files,
    'lib/word.ts': `export const word = 'run ' + (globalThis.runs = (globalThis.runs ?? 0) + 1)\nimport './other'`,
    'lib/other.ts': 'export {}',
    'controllers/WordController.ts': sayingWordOf('../lib/word'),
  })
  const server = await app.serve('dev')
  await server.settles('/word', '200 run 1')
  for (const [file, text] of Object.entries(files)) {
    fs.truncateSync(app.path(file))
    await pause(200)
    app.write({ [file]: text })
    // Events come in order, so this one shows that the others were handled.
    app.write({ 'controllers/MarkController.ts': saying(file) })
    await server.settles('/mark', `200 ${file}`)
    t.equal((await server.send('/word')).brief, '200 run 1', file)
  }

  // Nothing waits for half a text, and the new file has every import looked up again meanwhile.
  app.write({ 'package.json': '{ "type":', 'controllers/NewController.ts': saying('new') })
  await server.printed(/swapped controllers\/NewController/)
  app.write({ 'package.json': files['package.json'] })
  await server.settles('/new', '200 new')
  t.equal((await server.send('/word')).brief, '200 run 1', 'half of package.json')
})

t.test('code that is written in several pieces is not served until it is whole', async (t) => {
  for (const [line, file, source] of [KINDS['a controller'], KINDS['an imported module'], KINDS['routes.ts']]) {
    const text = source(nextWord())
    const answers = await underLoad(server, line, async () => {
      app.write({ [file]: text.slice(0, -6) })
      await pause(10)
      fs.appendFileSync(app.path(file), text.slice(-6))
      await server.settles(line, `200 v${version}`)
    })
    t.strictSame(failures(answers), [], file)
  }
})

t.test('the config and .env can be deleted and created under load', async (t) => {
  for (const [line, file, source] of [KINDS['the config'], KINDS['.env']]) {
    const answers = await underLoad(server, '/own', async () => {
      app.remove(file)
      await server.settles(line, '200 none')
      app.write({ [file]: source(nextWord()) })
      await server.settles(line, `200 v${version}`)
    })
    t.strictSame(failures(answers), [], file)
  }
})

t.test('a branch switch is served whole', async (t) => {
  const commit = async (branch) => {
    const pages = Array.from({ length: 60 }, (_, index) => [`docs/${branch}/${index}.md`, branch])
    app.write({
      ...Object.fromEntries(pages),
      // git writes in the order of the names, so the controller comes long before what it imports.
      'controllers/BranchController.ts': returning(branch, `import { ${branch} } from '../lib/branch'`),
      'lib/branch.ts': `export const ${branch} = '${branch}'`,
      [`views/${branch}/only.njk`]: branch,
    })
    await git('add', '-A')
    await git('commit', '-m', branch)
    await server.settles('/branch', `200 ${branch}`)
  }
  await commit('first')
  await git('checkout', '-b', 'second')
  app.remove('views/first')
  app.remove('docs')
  await commit('second')

  const answers = await underLoad(server, '/branch', async () => {
    for (let round = 0; round < 2 * ROUNDS; round++) {
      for (const branch of ['first', 'second']) {
        await git('checkout', branch)
        await server.settles(`/${branch}/only`, `200 ${branch}`)
      }
    }
    for (const branch of ['first', 'second', 'first']) await git('checkout', branch)
    await server.settles('/first/only', '200 first')
  })
  t.strictSame(answers, ['200 first', '200 second'])
  await becomes(t, server, '/second/only', /^404/)
  app.write({ 'views/first/only.njk': 'edited' })
  await becomes(t, server, '/first/only', '200 edited')
})

t.test('a lock that git left behind does not stop swaps', async (t) => {
  app.write({ '.git/index.lock': '', 'controllers/OwnController.ts': saying('locked') })
  await becomes(t, server, '/own', '200 locked')
})

t.test('nothing was printed of the saves that were caught half-way', async (t) => {
  t.match(server.output, /ready in \d+ ms\s*$/)
})
