import { writeFileSync } from 'node:fs'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { UsageError } from '../../server/app/project.js'
import { isFile, realPath, relativeName } from '../../support/paths.js'
import { requirePackage } from '../../support/require.js'
import { readText } from '../../support/text.js'
import { isPlainObject, messageOf, type Dictionary } from '../../support/values.js'
import { writeNew } from './files.js'

export const PACKAGE_FOLDER = fileURLToPath(new URL('..', import.meta.url))
const SECTIONS = ['scripts', 'dependencies', 'devDependencies'] as const
const SCRIPTS = { dev: 'wayfold dev', start: 'wayfold start', check: 'wayfold check --strict && tsc' }
const NPM_PLACEHOLDER = 'echo "Error: no test specified" && exit 1'
type Manifest = Partial<Record<(typeof SECTIONS)[number], Dictionary>> & Dictionary

function readManifest(file: string): { manifest: Manifest; text: string } {
  try {
    const text = readText(file)
    const manifest: unknown = JSON.parse(text)
    if (!isPlainObject(manifest)) throw new Error('it must hold an object')
    const odd = SECTIONS.find((key) => key in manifest && !isPlainObject(manifest[key]))
    if (odd) throw new Error(`"${odd}" must be an object`)
    return { manifest, text }
  } catch (error) {
    throw new UsageError(
      `Cannot read ${file}: ${messageOf(error)}. Correct it, and run init again. Nothing was written.`,
    )
  }
}

/** A clone is named by its path. By its version, npm would fetch whatever has that name in the registry. */
function ownSpecifier(root: string, version: string): string {
  const isInstalled = PACKAGE_FOLDER.split(path.sep).includes('node_modules')
  return isInstalled ? `^${version}` : `file:${relativeName(realPath(root), PACKAGE_FOLDER)}`
}

function withMissingEntries(root: string, manifest: Manifest, hasTest: boolean): Manifest {
  const own = requirePackage<{ version: string; devDependencies: Dictionary<string> }>('../package.json')
  const installed = { ...manifest.dependencies, ...manifest.devDependencies }
  const wanted = {
    scripts: hasTest ? { ...SCRIPTS, test: 'wayfold test' } : SCRIPTS,
    dependencies: { wayfold: ownSpecifier(root, own.version) },
    devDependencies: { '@types/node': own.devDependencies['@types/node'], typescript: own.devDependencies.typescript },
  }
  const result = { ...manifest }
  for (const section of SECTIONS) {
    const present = section === 'scripts' ? (manifest.scripts ?? {}) : installed
    const missing = Object.entries(wanted[section]).filter(
      ([name]) => !(name in present) || present[name] === NPM_PLACEHOLDER,
    )
    if (missing.length > 0) result[section] = { ...manifest[section], ...Object.fromEntries(missing) }
  }
  return result
}

function packageName(root: string): string {
  const words = path
    .basename(root)
    .toLowerCase()
    .match(/[a-z\d]+/g)
  return words?.join('-') ?? 'app'
}

/** Adds what is missing. An existing package keeps its `type`, since adding one would change how its files load. */
export function writeManifest(root: string, hasTest: boolean): 'created' | 'updated' | 'kept' {
  const file = path.join(root, 'package.json')
  if (!isFile(file)) {
    const manifest = withMissingEntries(root, { name: packageName(root), private: true, type: 'module' }, hasTest)
    return writeNew(file, `${JSON.stringify(manifest, null, 2)}\n`) ? 'created' : 'kept'
  }
  const { manifest, text } = readManifest(file)
  const completed = withMissingEntries(root, manifest, hasTest)
  if (JSON.stringify(completed) === JSON.stringify(manifest)) return 'kept'
  const indent = /^[ \t]+/m.exec(text)?.[0] ?? 2
  const lineEnd = text.includes('\r\n') ? '\r\n' : '\n'
  writeFileSync(file, `${JSON.stringify(completed, null, indent)}\n`.replaceAll('\n', lineEnd))
  return 'updated'
}
