import { existsSync, mkdirSync, symlinkSync } from 'node:fs'
import path from 'node:path'
import { messageOf } from '../../support/values.js'
import { print } from '../output.js'
import { APP_FILES, ERROR_PAGE, HOME_FILES, HOME_TEST, LAYOUT } from './app-files.js'
import { findSpelling, writeNew } from './files.js'
import { PACKAGE_FOLDER, writeManifest } from './manifest.js'
import { packageManager } from './package-manager.js'

/** The config is not run, since a folder that is being set up may not have what it imports yet. */
const TEMPLATE_EXTENSIONS = ['.njk', '.html']
const HOME_PAGES = [...HOME_FILES.filter((name) => name !== HOME_TEST), 'views/index.njk']

/** Where wayfold is not installed, links the copy that is running, so that `npm run dev` works at once. */
function linkPackage(root: string): void {
  const modules = path.join(root, 'node_modules')
  const command = path.join(modules, '.bin', 'wayfold')
  try {
    mkdirSync(path.dirname(command), { recursive: true })
    if (!existsSync(path.join(modules, 'wayfold')))
      symlinkSync(PACKAGE_FOLDER, path.join(modules, 'wayfold'), 'junction')
    if (process.platform === 'win32') writeNew(`${command}.cmd`, '@node "%~dp0\\..\\wayfold\\dist\\wayfold.js" %*\r\n')
    else if (!existsSync(command)) symlinkSync('../wayfold/dist/wayfold.js', command)
  } catch (error) {
    print(`Could not link wayfold into node_modules (${messageOf(error)}). Run ${packageManager(root)} install.`)
  }
}

/** The existing file that a new file would collide with, or take a URL from. */
function findConflict(root: string, name: string): string | undefined {
  const spelling = (one: string): string | undefined => findSpelling(root, one, TEMPLATE_EXTENSIONS)
  if (name === HOME_TEST) return HOME_PAGES.map(spelling).find(Boolean)
  if (HOME_FILES.includes(name)) return [name, ...HOME_PAGES].map(spelling).find(Boolean)
  // The app's own layout may lack the block that the error page fills.
  if (name === ERROR_PAGE) return spelling(name) ?? spelling(LAYOUT)
  return name === 'views/about.njk' ? spelling(name) : undefined
}

function writeAppFiles(root: string): Map<string, string> {
  // Find conflicts before writing, or the new home controller would conflict with its own template.
  const files = Object.entries(APP_FILES).map(([name, text]) => ({ name, text, conflict: findConflict(root, name) }))
  const outcomes = new Map<string, string>()
  for (const { name, text, conflict } of files) {
    const isCreated = !conflict && writeNew(path.join(root, name), text)
    outcomes.set(conflict ?? name, isCreated ? 'created' : 'kept')
  }
  return outcomes
}

function nextSteps(root: string, dir: string): string[] {
  const folder = /^[\w./-]+$/.test(dir) ? dir : JSON.stringify(dir)
  const goThere = root === process.cwd() ? [] : [`  cd ${folder}`]
  const manager = packageManager(root)
  return ['Next:', ...goThere, `  ${manager} run dev`, '', `For type checking, run ${manager} install first.`]
}

export function init(dir: string): number {
  const root = path.resolve(dir)
  const hasTest = !findConflict(root, HOME_TEST)
  const outcomes = [['package.json', writeManifest(root, hasTest)] as const, ...writeAppFiles(root)]
  linkPackage(root)
  print([...outcomes.map(([name, outcome]) => `${outcome.padEnd(7)} ${name}`), '', ...nextSteps(root, dir)])
  return 0
}
