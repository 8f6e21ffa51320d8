// Bundles the source into a few files, because Node spends about a millisecond on each module that it loads.
// tap runs this before any test (see .taprc), so that no test can pass against an old bundle.
import fs from 'node:fs'
import path from 'node:path'
import { build } from 'esbuild'
import { lazyBuiltins } from './lazy-builtins.js'
import { syncFolder } from './sync-folder.js'
import { vendorFiles } from './vendor.js'

const DIST = path.resolve('dist')
const options = {
  outdir: DIST,
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
  plugins: [lazyBuiltins],
  write: false,
  sourcemap: true,
  // Stack traces need only the positions, and the text is 2 MB of an install. Tests and coverage read it.
  sourcesContent: !process.argv.includes('--release'),
  // A mapped stack frame must not name a file on disk, or it would be taken for one of the app's own.
  sourceRoot: 'wayfold://source/dist/',
}

const inModules = (...names) => Object.fromEntries(names.map((name) => [name, `server/app/modules/${name}.ts`]))

/** For the entry points that run something: what they import from these files, they get from the one core. */
const sharedCore = {
  name: 'shared-core',
  setup(build) {
    build.onResolve({ filter: /\/(core|loader)\.js$/ }, () => ({ path: './core.js', external: true }))
  },
}

/** A file that passes on from the core what a source file exports. */
async function facadeOf([name, entry]) {
  const { metafile } = await build({ entryPoints: [entry], format: 'esm', write: false, metafile: true })
  const [{ exports }] = Object.values(metafile.outputs)
  return [path.join(DIST, `${name}.js`), `export { ${exports.join(', ')} } from './core.js'\n`]
}

async function bundle() {
  const results = await Promise.all([
    // What it imports with `import()` is in the file too, but runs only then.
    build({ ...options, entryPoints: ['core.ts'] }),
    build({
      ...options,
      entryPoints: { wayfold: 'cli/bin.ts', ...inModules('register') },
      plugins: [lazyBuiltins, sharedCore],
    }),
    // Each in one file, since the main thread waits while the hooks' thread loads it.
    build({ ...options, entryPoints: inModules('hooks', 'vitest', 'vitest-setup') }),
    // CommonJS, so that a module hook can load it on first use without passing through the hooks.
    build({
      ...options,
      entryPoints: { metadata: 'server/app/modules/compile/metadata.ts' },
      format: 'cjs',
      outExtension: { '.js': '.cjs' },
      define: { 'import.meta.url': '__filename' },
    }),
  ])
  return results.flatMap(({ outputFiles }) => outputFiles.map((file) => [file.path, file.text])).map(assertAscii)
}

/** One other character makes V8 keep all of a file in two bytes each. esbuild escapes strings, but not patterns. */
function assertAscii([file, text]) {
  const [line] = (!file.endsWith('.map') && /^.*[^\0-\x7f].*$/m.exec(text)) || []
  if (line) throw new Error(`${path.basename(file)} must be ASCII. Write \\u escapes in: ${line.trim()}`)
  return [file, text]
}

const facades = Object.entries({ index: 'index.ts', ...inModules('commonjs') }).map(facadeOf)
const files = await Promise.all([bundle(), Promise.all(facades), vendorFiles(path.join(DIST, 'vendor'))])
syncFolder(DIST, new Map(files.flat()), { keep: 'types' })
fs.chmodSync(path.join(DIST, 'wayfold.js'), 0o755)
