// Installs the package as a stranger would. It needs the network and a few minutes: `npm run test:package`.
import fs from 'node:fs'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import t from 'tap'
import { until } from '../support/wait.js'
import { installsWithEachManager } from './managers.js'
import { copyProject, run, scratch, whileServing } from './stranger.js'

async function useAsStranger(t, folderName, specifier) {
  const root = path.join(scratch, folderName)
  fs.mkdirSync(root)
  fs.writeFileSync(path.join(root, 'package.json'), '{ "private": true }\n')
  const installed = await run(root, 'npm', 'install', '--strict-peer-deps', '--no-audit', specifier)
  t.notMatch(installed.output, /ERESOLVE/, 'it installs with no peer conflict')

  await run(root, 'npm', 'exec', '--no', 'wayfold', 'init')
  await run(root, 'npm', 'install', '--strict-peer-deps', '--no-audit')
  await t.resolves(run(root, 'npm', 'ls', '--all'), 'npm finds the tree valid')
  await t.resolves(run(root, 'npm', 'ci', '--dry-run', '--ignore-scripts'), 'and the lock file in step')

  t.match((await run(root, 'npm', 'test')).out, /pass 1$/m, 'its test passes')
  await t.resolves(run(root, 'npm', 'run', 'check'), 'and so does npm run check')

  await whileServing(root, 'dev', async (get) => {
    t.match(await get('/'), /^200 [^]*Hello, world/, 'npm run dev serves the new app')
    const controller = path.join(root, 'controllers/HomeController.ts')
    fs.writeFileSync(controller, fs.readFileSync(controller, 'utf8').replace("'world'", "'stranger'"))
    await t.resolves(
      until(async () => /Hello, stranger/.test(await get('/'))),
      'and swaps in an edit',
    )
  })

  const routes = `import { defineRoutes } from 'wayfold'
    export default defineRoutes({ routes: { '/hi/:name': (ctx) => ctx.params.name.toUpperCase() } })`
  fs.writeFileSync(path.join(root, 'routes.ts'), routes)
  await t.resolves(run(root, 'npm', 'exec', '--no', 'tsc'), 'tsc passes, with the published types')

  await whileServing(root, 'start', async (get) => {
    t.match(await get('/'), /^200 [^]*Hello, stranger/, 'wayfold start serves it')
    t.equal(await get('/hi/ada'), '200 ADA')
    t.match(await get('/site.css'), /^200 /)
  })
}

const source = await copyProject()

t.test('from the tarball', async (t) => {
  const { out } = await run(source, 'npm', 'pack', '--silent', '--pack-destination', scratch)
  const tarball = path.join(scratch, out.trim().split('\n').at(-1))
  const names = (await run(scratch, 'tar', '-tf', tarball)).out.trim().split('\n')
  const expected = /^package\/((dist|docs|node_modules\/(chokidar|readdirp))\/|(package\.json|README\.md|LICENSE)$)/
  const strays = names.filter((name) => !expected.test(name))
  t.strictSame(strays, [], 'it holds only the build, the docs and chokidar')
  await useAsStranger(t, 'from tarball', tarball)
  await t.test('with each package manager', (t) => installsWithEachManager(t, tarball))
})

t.test('from a git URL', (t) => useAsStranger(t, 'from-git', `git+${pathToFileURL(source)}`))
