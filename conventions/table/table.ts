import path from 'node:path'
import { relativeName } from '../../support/paths.js'
import { getOrMake, groupBy } from '../../support/values.js'
import { readBlocks, type Block, type LoadDefinition } from '../definitions/blocks.js'
import type { Reading } from '../definitions/reading.js'
import { distinct, isFatal, problem, type Problem } from '../problems.js'
import { sourceFiles, withoutExtension } from '../source/class-files.js'
import type { ListedFile } from '../source/files.js'
import type { Scanner } from '../source/scanner.js'
import { checkVerb } from './action-routes.js'
import { checkBlocks } from './block-checks.js'
import { Catalog, type CatalogSettings } from './catalog.js'
import { checkConflicts, checkNames } from './conflicts.js'
import type { Controller } from './controllers.js'
import { conventionRoutes } from './convention-routes.js'
import { explicitRoutes, type Declaring } from './explicit-routes.js'
import { Hosts } from './hosts.js'
import { Placement } from './placement.js'
import { actionOf, type Route } from './route.js'
import { warnOfUnguarded } from './warnings.js'

/** All that is known of an app's routes. A request is only ever looked up in it. */
export interface RouteTable {
  routes: Route[]
  /** Convention routes that have no URL, because routes.ts moved them or turned conventions off. */
  unrouted: Route[]
  blocks: Block[]
  routesFiles: string[]
  hosts: Hosts
  names: Map<string, Route[]>
  catalog: Catalog
  /** For reading more definitions later: class middleware, and what matchers return. */
  declaring: Declaring
  problems: Problem[]
  /** The problems of routes files. They hold the guards, so nothing can be served past one. */
  blocking: Problem[]
}

export interface TableSettings extends CatalogSettings {
  conditionNames: string[]
}

/** How the table reaches the code that must run: routes files, and the controllers that they import. */
export interface Loading {
  definition(file: string, problems: Problem[]): ReturnType<LoadDefinition>
  importedClasses(routesFiles: string[], controllers: Controller[]): Promise<Map<unknown, string>>
}

export async function buildTable(scanner: Scanner, settings: TableSettings, loading: Loading): Promise<RouteTable> {
  const { root, conditionNames } = settings
  const problems: Problem[] = []
  const ofRoutesFiles: Problem[] = []
  const reading: Reading = {
    root,
    conditionNames,
    middlewareFiles: findMiddleware(root, scanner, ofRoutesFiles),
    problems: ofRoutesFiles,
  }
  const routesFiles: string[] = []
  const blocks = await readBlocks(reading, (file) => {
    routesFiles.push(file)
    return loading.definition(file, ofRoutesFiles)
  })

  const catalog = new Catalog(blocks, scanner, settings, problems)
  for (const file of routesFiles)
    catalog.hideNamedIn(
      file,
      blocks.find(({ routes }) => routes.some(({ place }) => place.file === file)) ?? blocks[0]!,
    )
  for (const { real } of reading.middlewareFiles.values()) catalog.hideNamedIn(real, blocks[0]!)
  const placement = new Placement(blocks, ofRoutesFiles)
  const declaring = {
    ...reading,
    catalog,
    placement,
    classFiles: await loading.importedClasses(routesFiles, catalog.controllers),
  }

  const conventional = conventionRoutes(catalog.controllers, catalog.templates, placement, problems)
  const explicit = blocks.flatMap((block) =>
    block.routes.flatMap(({ pattern, definition, place }) =>
      explicitRoutes(block, pattern, definition, place, declaring),
    ),
  )
  const kept = groupBy(conventional, keepsItsUrl(explicit))
  const routes = [...explicit, ...(kept.get(true) ?? [])]
  for (const route of routes) route.homes[0]?.action?.routes.push(route)
  for (const route of routes) checkVerb(route, problems)

  const hosts = new Hosts(routes, blocks)
  const names = indexNames(routes)
  // With a route left out for its own problem, these would only add noise.
  if (!ofRoutesFiles.some(isFatal))
    ofRoutesFiles.push(...checkBlocks(blocks, routes), ...checkNames(root, routes, names))
  const conflicts = checkConflicts(root, hosts)
  const ofFiles = [...catalog.controllers, ...catalog.templates, ...routes].flatMap((one) => one.problems)
  return {
    routes,
    unrouted: kept.get(false) ?? [],
    blocks,
    routesFiles,
    hosts,
    names,
    catalog,
    declaring,
    problems: distinct([
      ...ofRoutesFiles,
      ...problems,
      ...ofFiles,
      ...conflicts,
      ...warnOfUnguarded(root, blocks, routes),
    ]),
    blocking: distinct(
      [...ofRoutesFiles, ...conflicts.filter(({ file }) => routesFiles.includes(file))].filter(isFatal),
    ),
  }
}

function findMiddleware(root: string, scanner: Scanner, problems: Problem[]): Map<string, ListedFile> {
  const listing = scanner.files.list(path.join(root, 'middleware'))
  const files = new Map<string, ListedFile>()
  problems.push(...listing.problems)
  for (const listed of sourceFiles(listing)) {
    const name = withoutExtension(listed.name)
    const first = getOrMake(files, name, () => listed)
    if (first === listed) continue
    const message = `${relativeName(root, first.file)} and ${relativeName(root, listed.file)} are both the middleware "${name}".`
    problems.push(problem('duplicate-file', listed, message, 'Rename one, or merge them.'))
  }
  return files
}

function keepsItsUrl(explicit: Route[]): (route: Route) => boolean {
  const movedActions = new Set(explicit.map(actionOf))
  const movedTemplates = new Set(
    explicit.filter((route) => route.template !== actionOf(route)?.template).map(({ template }) => template),
  )
  return (route) => {
    const { conventions } = route.block
    if (conventions !== true && conventions !== (route.kind === 'page' ? 'pages' : 'controllers')) return false
    if (route.target.kind === 'action') return !movedActions.has(route.target.action)
    return !route.template || !movedTemplates.has(route.template)
  }
}

function indexNames(routes: Route[]): Map<string, Route[]> {
  const aliases = groupBy(
    routes.filter(({ alias }) => alias),
    ({ alias }) => alias!,
  )
  return new Map([...aliases, ...groupBy(routes, ({ name }) => name)])
}
