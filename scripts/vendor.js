// Builds dist/vendor/, for two packages that no app could install cleanly as dependencies. The source reaches them
// through `imports` in package.json. A fix to either gets to users only with a release, so keep both up to date.
import fs from 'node:fs'
import path from 'node:path'
import { build } from 'esbuild'

const read = (file) => fs.readFileSync(file, 'utf8')
const manifestOf = (folder) => JSON.parse(read(path.join(folder, 'package.json')))

function licenseOf(folder) {
  const { name, version } = manifestOf(folder)
  const file = fs.readdirSync(folder).find((one) => /^licen[cs]e/i.test(one))
  if (!file) throw new Error(`${name} has no license file, so it cannot be shipped in dist/vendor.`)
  return `${name} ${version}\n\n${read(path.join(folder, file)).trim()}\n`
}

/**
 * @fastify/static's dependencies take 7 MB on disk, and one of them asks for Node 22, though it runs on 20.
 * @fastify/send, which opens the files, stays a dependency, so that its fixes need no release of ours.
 */
async function bundleStatic() {
  const { outputFiles, metafile } = await build({
    entryPoints: ['@fastify/static'],
    external: ['@fastify/send'],
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20.19',
    write: false,
    metafile: true,
  })
  const folders = Object.keys(metafile.inputs).map((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)[0])
  return { code: outputFiles[0].text, folders: [...new Set(folders)] }
}

/**
 * esbuild has an install script, which npm warns of and pnpm refuses, and which its API does not need. So the API's
 * one file is shipped as it is, and the packages with its binary are our own optional dependencies.
 */
function copyEsbuild() {
  const folder = 'node_modules/esbuild'
  const binaries = manifestOf(folder).optionalDependencies
  const ours = manifestOf('.').optionalDependencies
  const missing = Object.keys(binaries).find((name) => ours[name] !== binaries[name])
  if (missing) throw new Error(`optionalDependencies must match esbuild's. Set ${missing} to ${binaries[missing]}.`)
  return { code: read(`${folder}/lib/main.js`), folders: [folder] }
}

/** Pairs of a path under `folder` and its text. */
export async function vendorFiles(folder) {
  const plugin = await bundleStatic()
  const esbuild = copyEsbuild()
  return Object.entries({
    'package.json': '{ "type": "commonjs" }\n',
    'fastify-static.js': plugin.code,
    // It refuses to run under any other name than lib/main.js.
    'esbuild/lib/main.js': esbuild.code,
    'LICENSES.txt': [...plugin.folders, ...esbuild.folders].map(licenseOf).join('\n---\n\n'),
  }).map(([name, text]) => [path.join(folder, name), text])
}
