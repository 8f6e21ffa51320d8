import { distinct, isFatal, problem, readOrReport, warning, type Problem } from '../conventions/problems.js'
import { messageOf } from '../support/values.js'
import { loadSettings } from './config/settings.js'
import { collectProblems, type Project } from './project.js'
import { loadTable, Site, type Serving } from './site.js'

export async function loadSite(project: Project, serving?: Serving): Promise<Site> {
  const settings = await loadSettings(project)
  return new Site(project, settings, await loadTable(project, settings), serving)
}

/** Imports and compiles all of the app, so that a broken file fails the deploy and not a visitor. */
export async function findProblems(site: Site): Promise<Problem[]> {
  const { settings, table, linker } = site
  // With a broken config, the table may have been built on defaults, and its problems would mislead.
  if (settings.problems.some(isFatal)) return settings.problems
  const problems = [...settings.problems, ...table.problems]
  const works: (() => unknown)[] = [
    ...[...table.declaring.middlewareFiles.keys()].map((name) => () => linker.middleware.named(name)),
    ...table.catalog.controllers
      .filter(({ shape }) => shape && !shape.abstract)
      .map((controller) => () => linker.controller(controller)),
    ...table.routes.map((route) => () => linker.route(route)),
  ]
  for (const { file, block, problems: known } of table.catalog.templates) {
    if (known.length > 0) continue
    try {
      const view = site.viewsOf(block).at(file)
      readOrReport(problems, view.check)
      if (view.classFile) works.push(() => linker.viewClass(view.classFile!))
    } catch (error) {
      const place = { file: settings.file ?? file, keys: ['nunjucks'] }
      problems.push(
        problem(
          'load-failed',
          place,
          `Setting up Nunjucks threw: ${messageOf(error)}`,
          'Correct "nunjucks" in the config.',
        ),
      )
    }
  }
  await Promise.all(works.map((work) => collectProblems(problems, work)))
  const withSubdomain = [...table.blocks, ...table.routes].find(
    ({ subdomain }) => subdomain && subdomain.kind !== 'any',
  )
  if (withSubdomain && !settings.url) {
    const message = 'The app has subdomains but no APP_URL, so they match only before "localhost".'
    problems.push(
      warning(
        'missing-app-url',
        withSubdomain.place,
        message,
        'In production, set APP_URL, such as https://example.com.',
      ),
    )
  }
  return sorted(distinct(problems))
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
