import path from 'node:path'
import { distinct, isFatal, warning, type Problem } from '../../conventions/problems.js'
import { listFolder } from '../../conventions/scan/files.js'
import { SourceError } from '../../support/text.js'
import { findTsconfig, readTsconfig } from '../../support/tsconfig.js'
import { loadSettings } from './config/settings.js'
import { findConstructorWarnings } from './constructor-warnings.js'
import { findGuardWarnings } from './guard-warnings.js'
import { collectProblems, type Project } from './project.js'
import { AppSnapshot, loadTable, type ServeOptions } from './snapshot.js'
import { compileTemplates } from './templates.js'
import { applyWarningRules } from './warnings.js'

/** Imports one part of the app, and throws a `ProblemError` if that is broken. */
type Load = () => unknown

export async function loadSnapshot(project: Project, serving?: ServeOptions): Promise<AppSnapshot> {
  const settings = await loadSettings(project)
  return new AppSnapshot(project, settings, await loadTable(project, settings), serving)
}

/** Imports and compiles all of the app, so that a broken file fails the deploy and not a visitor. */
export async function findProblems(snapshot: AppSnapshot): Promise<Problem[]> {
  const { settings, table } = snapshot
  // With a broken config, the table may have been built on defaults, and its problems would mislead.
  if (settings.problems.some(isFatal)) return applyWarningRules(snapshot, settings.problems)
  const templates = await compileTemplates(snapshot)
  const problems = [
    ...settings.problems,
    ...table.problems,
    ...publicLinkLoops(snapshot),
    ...appUrlWarnings(snapshot),
    ...tsconfigWarnings(snapshot),
    ...templates.problems,
  ]
  const loads = codeLoads(snapshot, templates.viewClasses)
  await Promise.all(loads.map((load) => collectProblems(problems, load)))
  problems.push(...findConstructorWarnings(snapshot))
  problems.push(...(await findGuardWarnings(snapshot)))
  return sorted(applyWarningRules(snapshot, distinct(problems)))
}

function codeLoads({ table, linker }: AppSnapshot, viewClasses: string[]): Load[] {
  const middlewareNames = [...table.context.middlewareFiles.keys()]
  const controllers = table.catalog.controllers.filter(({ shape }) => shape && !shape.abstract)
  return [
    ...middlewareNames.map((name) => () => linker.middleware.named(name)),
    ...controllers.map((controller) => () => linker.controller(controller)),
    ...table.routes.map((route) => () => linker.route(route)),
    ...viewClasses.map((file) => () => linker.viewClass(file)),
  ]
}

function publicLinkLoops({ project }: AppSnapshot): Problem[] {
  try {
    return listFolder(path.join(project.root, 'public')).problems
  } catch {
    // A folder there that cannot be read, such as a volume's lost+found, is simply not served.
    return []
  }
}

function appUrlWarnings({ settings, table }: AppSnapshot): Problem[] {
  if (settings.url) return []
  const first = [...table.blocks, ...table.routes].find(({ subdomain }) => subdomain && subdomain.kind !== 'any')
  if (!first) return []
  const message = 'The app has subdomains but no APP_URL, so they match only before "localhost".'
  return [
    warning('missing-app-url', first.location, message, 'In production, set APP_URL, such as https://example.com.'),
  ]
}

export function tsconfigWarnings({ project }: AppSnapshot): Problem[] {
  const file = findTsconfig(project.root)
  const error = file && readTsconfig(file)
  return error instanceof SourceError ? [warning('unreadable-tsconfig', error, error.message, 'Correct it.')] : []
}

export function sorted(problems: Problem[]): Problem[] {
  return problems.toSorted(
    (a, b) => Number(isFatal(b)) - Number(isFatal(a)) || a.file.localeCompare(b.file) || a.line - b.line,
  )
}

/** Loads an app whole. Rejects with a `ProblemError` that lists all of its problems. */
export async function loadCheckedSnapshot(
  project: Project,
  serving?: ServeOptions,
): Promise<{ snapshot: AppSnapshot; warnings: Problem[] }> {
  const snapshot = await loadSnapshot(project, serving)
  const problems = await findProblems(snapshot)
  if (problems.some(isFatal)) throw project.error(problems)
  return { snapshot, warnings: problems }
}
