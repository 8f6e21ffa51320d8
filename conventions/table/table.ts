import path from 'node:path'
import { relativeName } from '../../support/paths.js'
import { getOrMake, groupBy } from '../../support/values.js'
import { Catalog, type CatalogSettings } from '../catalog/catalog.js'
import type { Controller } from '../catalog/controllers.js'
import { checkBlocks } from '../guards/block-checks.js'
import { warnOfPrefixes, warnOfRenamedParameters } from '../guards/prefix-warnings.js'
import { findGuardedPrefixes, type GuardedPrefix } from '../guards/prefixes.js'
import { warnOfBroadExcepts, warnOfExposedMethod, warnOfUnguarded } from '../guards/warnings.js'
import { distinct, isFatal, problem, type Problem } from '../problems.js'
import { Hosts } from '../router/hosts.js'
import type { Block } from '../routes-file/blocks.js'
import type { ParseContext } from '../routes-file/parse-context.js'
import { readBlocks, type LoadDefinition } from '../routes-file/read.js'
import { sourceFiles, withoutExtension } from '../scan/class-files.js'
import type { ListedFile } from '../scan/files.js'
import type { Scanner } from '../scan/scanner.js'
import { checkVerb } from './action-routes.js'
import { checkConflicts } from './conflicts.js'
import { conventionRoutes } from './convention-routes.js'
import { explicitRoutes, type BuildContext } from './explicit-routes.js'
import { warnOfFunctionParameters, warnOfIgnoredTags } from './parameter-checks.js'
import { Placement } from './placement.js'
import { checkExplicitNames, checkForwards, indexNames } from './route-names.js'
import { actionOf, type Route } from './route.js'

/** All that is known of an app's routes. */
export interface RouteTable {
  routes: Route[]
  /** Convention routes that have no URL, because routes.ts moved them or turned conventions off. */
  unrouted: Route[]
  blocks: Block[]
  guardedPrefixes: GuardedPrefix[]
  routesFiles: string[]
  hosts: Hosts
  names: Map<string, Route[]>
  catalog: Catalog
  /** For reading more definitions later: class middleware, and what matchers return. */
  context: BuildContext
  problems: Problem[]
  /** The problems of routes files. Those files define the guards, so nothing is served while there is one. */
  blocking: Problem[]
}

interface TableSettings extends CatalogSettings {
  conditionNames: string[]
}

/** Imports the code that building the table has to run: routes files, and the controllers that they import. */
interface TableLoader {
  definition(file: string, problems: Problem[]): ReturnType<LoadDefinition>
  importedClasses(routesFiles: string[], controllers: Controller[]): Promise<Map<unknown, string>>
}

export async function buildTable(scanner: Scanner, settings: TableSettings, loader: TableLoader): Promise<RouteTable> {
  const { root, conditionNames } = settings
  const routesFileProblems: Problem[] = []
  const folderProblems: Problem[] = []
  const middlewareFiles = findMiddleware(root, scanner, routesFileProblems)
  const parseContext: ParseContext = { root, conditionNames, middlewareFiles, problems: routesFileProblems }
  const routesFiles: string[] = []
  const blocks = await readBlocks(parseContext, (file) => {
    routesFiles.push(file)
    return loader.definition(file, routesFileProblems)
  })

  const catalog = new Catalog(blocks, scanner, settings, folderProblems)
  hideNamedTemplates(catalog, blocks, middlewareFiles)
  const placement = new Placement(blocks, routesFileProblems)
  const classFiles = await loader.importedClasses(routesFiles, catalog.controllers)
  const context: BuildContext = { ...parseContext, blocks, catalog, placement, classFiles }

  const conventional = conventionRoutes(catalog.controllers, catalog.templates, placement, folderProblems)
  const explicit = blocks.flatMap((block) => routesOfBlock(block, context))
  const kept = groupBy(conventional, keepsItsUrl(explicit))
  const routes = [...explicit, ...(kept.get(true) ?? [])]
  for (const route of routes) route.origins[0]?.action?.routes.push(route)
  for (const route of routes) checkVerb(route, folderProblems)

  const hosts = new Hosts(routes, blocks)
  const names = indexNames(routes)
  const guardedPrefixes = findGuardedPrefixes(blocks)
  routesFileProblems.push(...checkBlocks(blocks, routes, guardedPrefixes), ...checkExplicitNames(root, explicit))
  if (!blocks[0]!.isIncomplete) routesFileProblems.push(...checkForwards(routes, names))
  const conflicts = checkConflicts(root, hosts)
  const fileProblems = [...catalog.controllers, ...catalog.templates, ...routes].flatMap((one) => one.problems)
  const warnings = [
    ...warnOfUnguarded(root, blocks, routes),
    ...warnOfPrefixes(guardedPrefixes, routes),
    ...routes.flatMap(warnOfRenamedParameters),
    ...explicit.flatMap(warnOfFunctionParameters),
    ...catalog.controllers.flatMap(({ actions }) => actions.flatMap(warnOfIgnoredTags)),
    ...warnOfBroadExcepts(routes),
    ...routes.flatMap(warnOfExposedMethod),
  ]
  const problems = distinct([...routesFileProblems, ...folderProblems, ...fileProblems, ...conflicts, ...warnings])
  const conflictsInRoutesFiles = conflicts.filter(({ file }) => routesFiles.includes(file))
  const blocking = distinct([...routesFileProblems, ...conflictsInRoutesFiles].filter(isFatal))
  const unrouted = kept.get(false) ?? []
  return { routes, unrouted, blocks, guardedPrefixes, routesFiles, hosts, names, catalog, context, problems, blocking }
}

/** Hides the templates that route functions and middleware render, in every views folder that their code can see. */
function hideNamedTemplates(catalog: Catalog, blocks: Block[], middlewareFiles: Map<string, ListedFile>): void {
  for (const { real } of middlewareFiles.values()) catalog.hideNamedIn(real, blocks[0]!)
  const seen = new Map<string[], Set<string>>()
  for (const block of blocks) {
    const files = getOrMake(seen, block.viewFolders, () => new Set())
    const named = block.middleware.flatMap(({ name }) => (name ? [middlewareFiles.get(name)!.real] : []))
    const written = [...block.routes, ...block.middleware].map(({ location }) => location.file)
    for (const file of [...written, ...named]) {
      if (!files.has(file)) catalog.hideNamedIn(file, block)
      files.add(file)
    }
  }
}

function routesOfBlock(block: Block, context: BuildContext): Route[] {
  return block.routes.flatMap(({ pattern, definition, location }) => {
    const routes = explicitRoutes(block, pattern, definition, location, context)
    if (routes.length === 0) context.placement.markLost(block, pattern)
    return routes
  })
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
