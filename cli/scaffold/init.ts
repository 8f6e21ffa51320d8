import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { UsageError } from '../../server/project.js'
import { isFile } from '../../support/paths.js'
import { requirePackage } from '../../support/require.js'
import { readText } from '../../support/text.js'
import { isPlainObject, messageOf, type Dictionary } from '../../support/values.js'
import { print } from '../output.js'
import { APP_FILES } from './app-files.js'
import { writeNew } from './write.js'

const own = requirePackage<{ version: string; devDependencies: Dictionary<string> }>('../package.json')

function readManifest(file: string): [manifest: Dictionary<Dictionary | undefined>, text: string] {
  try {
    const text = readText(file)
    const manifest: unknown = JSON.parse(text)
    if (!isPlainObject(manifest)) throw new Error('it must hold an object')
    return [manifest as Dictionary<Dictionary>, text]
  } catch (error) {
    throw new UsageError(
      `Cannot read ${file}: ${messageOf(error)}. Correct it, and run init again. Nothing was written.`,
    )
  }
}

/** Adds what is missing. An existing package keeps its `type`, since adding one would change how its files load. */
function writeManifest(root: string): string {
  const file = path.join(root, 'package.json')
  const name =
    path
      .basename(root)
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '-')
      .replace(/^-|-$/g, '') || 'app'
  const [manifest, before] = isFile(file)
    ? readManifest(file)
    : [{ name, private: true, type: 'module' } as never, undefined]
  const original = JSON.stringify(manifest)
  const installed = { ...manifest.dependencies, ...manifest.devDependencies }
  const missing = (packages: Dictionary): Dictionary =>
    Object.fromEntries(Object.entries(packages).filter(([one]) => !(one in installed)))
  const additions = {
    scripts: { dev: 'wayfold dev', start: 'wayfold start', check: 'wayfold check && tsc' },
    dependencies: missing({ wayfold: `^${own.version}` }),
    devDependencies: missing({
      '@types/node': own.devDependencies['@types/node'],
      typescript: own.devDependencies.typescript,
    }),
  }
  for (const [key, added] of Object.entries(additions)) {
    if (Object.keys(added).length > 0) manifest[key] = { ...manifest[key], ...added, ...manifest[key] }
  }
  if (JSON.stringify(manifest) === original) return 'kept'
  const text = `${JSON.stringify(manifest, null, /^[ \t]+/m.exec(before ?? '')?.[0] ?? 2)}\n`
  if (before === undefined) writeNew(file, text)
  else writeFileSync(file, before.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text)
  return before === undefined ? 'created' : 'updated'
}

/** Where wayfold is not installed, links the copy that is running, so that `npm run dev` works at once. */
function linkPackage(root: string): void {
  const modules = path.join(root, 'node_modules')
  const packageFolder = fileURLToPath(new URL('..', import.meta.url))
  const command = path.join(modules, '.bin', 'wayfold')
  try {
    mkdirSync(path.dirname(command), { recursive: true })
    if (!existsSync(path.join(modules, 'wayfold')))
      symlinkSync(packageFolder, path.join(modules, 'wayfold'), 'junction')
    if (process.platform === 'win32') writeNew(`${command}.cmd`, '@node "%~dp0\\..\\wayfold\\dist\\wayfold.js" %*\r\n')
    else if (!existsSync(command)) symlinkSync('../wayfold/dist/wayfold.js', command)
  } catch (error) {
    print(`Could not link wayfold into node_modules (${messageOf(error)}). Run npm install.`)
  }
}

export async function init(dir: string): Promise<number> {
  const root = path.resolve(dir)
  const outcomes = [[writeManifest(root), 'package.json']]
  // A second spelling of a home page that exists would be a problem in the app.
  const taken = (name: string): boolean =>
    /^(controllers|views)\//.test(name) && hadRoutes && !isFile(path.join(root, name))
  const hadRoutes = [
    'controllers/HomeController.js',
    'controllers/home.controller.ts',
    'controllers/home_controller.ts',
  ].some((name) => isFile(path.join(root, name)))
  for (const [name, text] of Object.entries(APP_FILES)) {
    if (!taken(name)) outcomes.push([writeNew(path.join(root, name), text) ? 'created' : 'kept', name])
  }
  linkPackage(root)
  const goThere = root === process.cwd() ? [] : [`  cd ${/^[\w./-]+$/.test(dir) ? dir : JSON.stringify(dir)}`]
  print([
    ...outcomes.map(([outcome, name]) => `${outcome!.padEnd(7)} ${name}`),
    '',
    'Next:',
    ...goThere,
    '  npm run dev',
    '',
    'For type checking, run npm install first.',
  ])
  return 0
}
