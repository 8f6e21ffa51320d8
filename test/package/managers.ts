// What npm, pnpm and Yarn 1 each make of the package, and the ways out that docs/reference/cli.md gives.
import fs from 'node:fs'
import path from 'node:path'
import { PROJECT } from '../support/app.js'
import { until } from '../support/wait.js'
import { run, scratch, whileServing } from './stranger.js'

const { dependencies } = JSON.parse(fs.readFileSync(path.join(PROJECT, 'package.json'), 'utf8'))
const OLDEST_FASTIFY = dependencies.fastify.replace('^', '')
/** The newest light-my-request brings a `cookie` that asks for Node 22. Yarn 1 gives Fastify that one, whatever we list. */
const YARN_RESOLUTIONS = parseInt(process.versions.node) < 22 ? { 'light-my-request': '6.6.0' } : {}
/** npm says this of a packed file, though not of a package from a registry. Installing from git needs the script. */
const PREPARE_NOTICE = /^npm warn install-scripts( 1 package has .*| +wayfold@\S+ \(prepare: .*| Run .*)?$/
/** pnpm's warnings about a slow or failing network, which say nothing of the package. */
const NETWORK_NOTICE = /Request took|download average speed|Will retry in/

const FILES = {
  'wayfold.config.ts': `import helmet from '@fastify/helmet'
    import fastify, { type FastifyInstance } from 'fastify'
    import { defineConfig } from 'wayfold'
    export default defineConfig({
      async setup(app) {
        const own: FastifyInstance = app
        await app.register(helmet)
        own.get('/versions', (_, reply) => [app.version, fastify().version, typeof reply.helmet].join(' '))
      },
    })`,
  // A decorator is compiled by esbuild, whose binary is found without its install script.
  'controllers/LoudController.ts': `const loud = (method: () => string, _: unknown) => () => method().toUpperCase()
    export default class LoudController {
      @loud index() { return 'quiet' }
    }`,
}

/** As `du` counts: in whole blocks, and a file with several names once. */
async function megabytesIn(folder) {
  return (parseInt((await run(folder, 'du', '-sk', '.')).out) * 1024) / 1e6
}

async function packagesIn(root) {
  const { out } = await run(root, 'find', 'node_modules', '-name', 'package.json', '-type', 'f')
  const names = out.split('\n').map((file) => /^.*node_modules\/((?:@[^/]+\/)?[^/]+)\/package\.json$/.exec(file)?.[1])
  return names.filter(Boolean)
}

async function installsWith(t, name, { command, add, resolutions, shareFastify, megabytes = 50 }, tarball) {
  const root = path.join(scratch, name)
  const manifest = path.join(root, 'package.json')
  const manager = (...args) => run(root, ...command(...args))
  const editManifest = (entries) =>
    fs.writeFileSync(manifest, JSON.stringify({ ...JSON.parse(fs.readFileSync(manifest, 'utf8')), ...entries }))
  fs.mkdirSync(root)
  fs.writeFileSync(manifest, JSON.stringify({ private: true, type: 'module', resolutions }))

  const lines = (await manager(add, tarball)).output.split('\n')
  const warnings = lines
    .filter((line) => /(?<![\w-])(warn|warning|ignored)\b/i.test(line))
    .filter((line) => !PREPARE_NOTICE.test(line) && !NETWORK_NOTICE.test(line))
  t.strictSame(warnings, [], 'it installs with no warning')
  const size = await megabytesIn(path.join(root, 'node_modules'))
  t.ok(size < megabytes, `in ${size.toFixed(1)} MB, which is under ${megabytes}`)
  const packages = await packagesIn(root)
  t.strictSame(
    ['fastify', 'nunjucks', 'braces', 'glob', 'esbuild'].filter((one) => packages.includes(one)),
    ['fastify', 'nunjucks'],
    'without the packages of an old chokidar, or those in dist/vendor',
  )
  if (name === 'npm') t.notMatch((await manager('ls', '--all')).out, /extraneous|invalid/, 'or any other stray')
  // pnpm has never shown an app the packages that it does not list.
  if (name !== 'pnpm') {
    const imports = "await import('fastify'); await import('nunjucks')"
    await t.resolves(run(root, 'node', '--input-type=module', '-e', imports), "the app can import wayfold's packages")
  }

  await run(root, 'node_modules/.bin/wayfold', 'init')
  for (const [file, text] of Object.entries(FILES)) fs.writeFileSync(path.join(root, file), text)
  await manager(add, `fastify@${OLDEST_FASTIFY}`, '@fastify/helmet@13', name === 'npm' ? '--save-exact' : '-E')
  await shareFastify?.({ manager, editManifest })
  await t.resolves(run(root, 'npm', 'run', 'check'), `with Fastify ${OLDEST_FASTIFY} of its own, the app passes tsc`)
  await whileServing(root, 'dev', async (get) => {
    t.equal(await get('/versions'), `200 ${OLDEST_FASTIFY} ${OLDEST_FASTIFY} function`, 'and plugins get that Fastify')
    t.equal(await get('/loud'), '200 QUIET')
    t.match(await get('/site.css'), /^200 /)
    fs.writeFileSync(path.join(root, 'views/about.njk'), 'Saved')
    await t.resolves(
      until(async () => (await get('/about')) === '200 Saved'),
      'a save is seen',
    )
  })
}

export async function installsWithEachManager(t, tarball) {
  const tools = path.join(scratch, 'tools')
  await run(scratch, 'npm', 'install', '--prefix', tools, '--no-audit', '--ignore-scripts', 'pnpm@10', 'yarn@1')
  const tool = (name) => path.join(tools, 'node_modules/.bin', name)
  const registry = (await run(scratch, 'npm', 'config', 'get', 'registry')).out.trim()
  // Yarn 1 has a registry of its own, and downloads the binaries of every platform, which can outlast its patience.
  const yarnSettings = [`YARN_REGISTRY=${registry}`, 'YARN_NETWORK_TIMEOUT=300000']
  const managers = {
    npm: { command: (...args) => ['npm', ...args, '--no-audit'], add: 'install' },
    pnpm: {
      command: (...args) => [tool('pnpm'), ...args],
      add: 'add',
      shareFastify: ({ manager }) => manager('dedupe'),
    },
    yarn: {
      command: (...args) => ['env', ...yarnSettings, tool('yarn'), '--non-interactive', ...args],
      add: 'add',
      resolutions: YARN_RESOLUTIONS,
      shareFastify: ({ manager, editManifest }) => {
        editManifest({ resolutions: { ...YARN_RESOLUTIONS, fastify: OLDEST_FASTIFY } })
        return manager('install')
      },
      // Yarn 1 cannot tell glibc from musl, so on Linux it installs oxc's binaries for both.
      megabytes: 60,
    },
  }
  t.jobs = 3
  await Promise.all(
    Object.entries(managers).map(([name, manager]) => t.test(name, (t) => installsWith(t, name, manager, tarball))),
  )
}
