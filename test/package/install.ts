// Installs the package as a stranger would. It needs the network and a few minutes: `npm run test:package`.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import t from 'tap'
import { cleanEnv, PROJECT } from '../support/app.js'
import { send } from '../support/client.js'
import { until } from '../support/wait.js'

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'wayfold-package-')))
t.teardown(() => fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }))

/** `npm run` puts this checkout's tools on the path and its package in variables. A stranger has neither. */
function strangersEnv() {
  const isOurs = /^(npm_(package_|lifecycle_|config_local_prefix)|INIT_CWD)/
  const kept = Object.entries(cleanEnv()).filter(([name]) => !isOurs.test(name))
  const folders = process.env.PATH.split(path.delimiter).filter((folder) => !folder.startsWith(PROJECT))
  return { ...Object.fromEntries(kept), PATH: folders.join(path.delimiter) }
}

/** Rejects, with the output, unless the command exits 0. */
async function run(cwd, program, ...args) {
  try {
    const { stdout, stderr } = await promisify(execFile)(program, args, { cwd, env: strangersEnv() })
    return { out: stdout, output: stdout + stderr }
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error })
  }
}

/** A repository of the files as they are now. Packing the checkout itself would rebuild dist/ under other tests. */
async function copyProject() {
  const copy = path.join(scratch, 'source')
  const { out } = await run(PROJECT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  const names = out.split('\0').filter((name) => name && fs.existsSync(path.join(PROJECT, name)))
  for (const name of names) fs.cpSync(path.join(PROJECT, name), path.join(copy, name))
  await run(copy, 'git', 'init')
  await run(copy, 'git', 'add', '.')
  await run(copy, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', 'commit', '-m', 'Copy')
  fs.symlinkSync(path.join(PROJECT, 'node_modules'), path.join(copy, 'node_modules'))
  return copy
}

/** Runs one of the app's scripts on a free loopback port while `use` runs. */
async function whileServing(cwd, script, use) {
  const args = ['run', script, '--', '--port', '0', '--host', '127.0.0.1']
  // In a process group of its own, since npm does not pass a signal on through every shell.
  const child = spawn('npm', args, { cwd, env: strangersEnv(), detached: true })
  const ended = once(child, 'close')
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text))
  try {
    const [, port] = await until(
      () => /http:\/\/(?:localhost|127\.0\.0\.1):(\d+)/.exec(output),
      () => `npm run ${script} to listen:\n${output}`,
    )
    await use(async (url) => (await send(Number(port), url)).brief)
  } finally {
    if (child.exitCode === null) process.kill(-child.pid, 'SIGTERM')
    await ended
  }
}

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
  const strays = names.filter((name) => !/^package\/(dist\/|docs\/|(package\.json|README\.md|LICENSE)$)/.test(name))
  t.strictSame(strays, [], 'it holds only the build and the docs')
  await useAsStranger(t, 'from tarball', tarball)
})

t.test('from a git URL', (t) => useAsStranger(t, 'from-git', `git+${pathToFileURL(source)}`))
