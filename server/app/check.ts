import path from 'node:path'
import { distinct, isFatal, problem, readOrReport, warning, type Problem } from '../../conventions/problems.js'
import { listFolder } from '../../conventions/scan/files.js'
import { messageOf } from '../../support/values.js'
import { loadSettings } from './config/settings.js'
import { collectProblems, type Project } from './project.js'
import { loadTable, Site, type Serving } from './snapshot.js'

/** Imports one part of the app, and throws a `ProblemError` if that is broken. */
type Load = () => unknown

export async function loadSite(project: Project, serving?: Serving): Promise<Site> {
  const settings = await loadSettings(project)
  return new Site(project, settings, await loadTable(project, settings), serving)
}

/** Imports and compiles all of the app, so that a broken file fails the deploy and not a visitor. */
export async function findProblems(site: Site): Promise<Problem[]> {
  const { settings, table } = site
  // With a broken config, the table may have been built on defaults, and its problems would mislead.
  if (settings.problems.some(isFatal)) return settings.problems
  const problems = [...settings.problems, ...table.problems, ...publicLinkLoops(site), ...appUrlWarnings(site)]
  const loads = [...codeLoads(site), ...compileTemplates(site, problems)]
  await Promise.all(loads.map((load) => collectProblems(problems, load)))
  return sorted(distinct(problems))
}

function codeLoads({ table, linker }: Site): Load[] {
  const middlewareNames = [...table.declaring.middlewareFiles.keys()]
  const controllers = table.catalog.controllers.filter(({ shape }) => shape && !shape.abstract)
  return [
    ...middlewareNames.map((name) => () => linker.middleware.named(name)),
    ...controllers.map((controller) => () => linker.controller(controller)),
    ...table.routes.map((route) => () => linker.route(route)),
  ]
}

/** Gives the loading of the templates' view classes. */
function compileTemplates(site: Site, problems: Problem[]): Load[] {
  const loads: Load[] = []
  for (const { file, block, problems: known } of site.table.catalog.templates) {
    if (known.length > 0) continue
    try {
      const view = site.viewsOf(block).at(file)
      readOrReport(problems, view.check)
      if (view.classFile) loads.push(() => site.linker.viewClass(view.classFile!))
    } catch (error) {
      const place = { file: site.settings.file ?? file, keys: ['nunjucks'] }
      const message = `Setting up Nunjucks threw: ${messageOf(error)}`
      problems.push(problem('load-failed', place, message, 'Correct "nunjucks" in the config.'))
    }
  }
  return loads
}

function publicLinkLoops({ project }: Site): Problem[] {
  try {
    return listFolder(path.join(project.root, 'public')).problems
  } catch {
    // A folder there that cannot be read, such as a volume's lost+found, is simply not served.
    return []
  }
}

function appUrlWarnings({ settings, table }: Site): Problem[] {
  if (settings.url) return []
  const first = [...table.blocks, ...table.routes].find(({ subdomain }) => subdomain && subdomain.kind !== 'any')
  if (!first) return []
  const message = 'The app has subdomains but no APP_URL, so they match only before "localhost".'
  return [warning('missing-app-url', first.place, message, 'In production, set APP_URL, such as https://example.com.')]
}

export function sorted(problems: Problem[]): Problem[] {
  return problems.toSorted(
    (a, b) => Number(isFatal(b)) - Number(isFatal(a)) || a.file.localeCompare(b.file) || a.line - b.line,
  )
}

/** Loads an app whole. Rejects with a `ProblemError` that lists all of its problems. */
export async function loadCheckedSite(
  project: Project,
  serving?: Serving,
): Promise<{ site: Site; warnings: Problem[] }> {
  const site = await loadSite(project, serving)
  const problems = await findProblems(site)
  if (problems.some(isFatal)) throw project.error(problems)
  return { site, warnings: problems }
}
