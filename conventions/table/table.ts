import path from 'node:path'
import { relativeName } from '../../support/paths.js'
import { getOrMake, groupBy } from '../../support/values.js'
import { Catalog, type CatalogSettings } from '../catalog/catalog.js'
import type { Controller } from '../catalog/controllers.js'
import { findGuardedPrefixes, type GuardedPrefix } from '../guards/prefixes.js'
import { problem, type Problem } from '../problems.js'
import { Readings } from '../readings.js'
import { Hosts } from '../router/hosts.js'
import type { Block } from '../routes-file/blocks.js'
import type { ParseContext } from '../routes-file/parse-context.js'
import { readBlocks, type LoadDefinition } from '../routes-file/read.js'
import { sourceFiles, withoutExtension } from '../scan/classes/class-files.js'
import type { ListedFile, Listing } from '../scan/files.js'
import type { Scanner } from '../scan/scanner.js'
import { joinToActions } from './action-routes.js'
import { checkConflicts } from './conflicts.js'
import { conventionRoutes, keepsItsUrl } from './convention-routes.js'
import { explicitRoutes, type BuildContext } from './explicit-routes.js'
import { Placement } from './placement.js'
import { indexNames } from './route-names.js'
import type { Route } from './route.js'
import { withProblems, type Findings } from './table-checks.js'
import { updateTable } from './update.js'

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
  findings: Findings
  /** What the blocks were read from. While this is the same, a later table can keep them. */
  blockSources: { exports: unknown[]; problems: Problem[] }
}

interface TableSettings extends CatalogSettings {
  conditionNames: string[]
}

/** Imports the code that building the table has to run: routes files, and the controllers that they import. */
export interface TableLoader {
  definition(file: string, problems: Problem[]): ReturnType<LoadDefinition>
  importedClasses(routesFiles: string[], controllers: Controller[]): Promise<Map<unknown, string>>
}

/**
 * `previous` must have been built with the same scanner and settings. If only controllers have changed since, the new
 * table shares all else with it. Either way the result is that of a first build, and `previous` stays as it is.
 */
export async function buildTable(
  scanner: Scanner,
  settings: TableSettings,
  loader: TableLoader,
  previous?: RouteTable,
): Promise<RouteTable> {
  const { root, conditionNames } = settings
  const findings: Findings = { ofRoutesFiles: [], ofFolders: [], ofRoutes: [], conflicts: [] }
  const problems = findings.ofRoutesFiles
  const readings = new Readings()
  const middlewareFiles = findMiddleware(root, readings.list(scanner.files, path.join(root, 'middleware')), problems)
  const parseContext: ParseContext = { root, conditionNames, middlewareFiles, readings, problems }
  const routesFiles: string[] = []
  const exports: unknown[] = []
  const blocks = await readBlocks(parseContext, async (file) => {
    const definition = await loader.definition(file, problems)
    routesFiles.push(file)
    exports.push(definition?.value)
    return definition
  })
  const blockSources = { exports, problems: [...problems] }
  const updated = previous && (await updateTable(previous, { routesFiles, blockSources }, loader))
  if (updated) return updated

  const source = { blocks, scanner, settings, readings }
  const catalog = Catalog.read(source, codeOfBlocks(blocks, middlewareFiles), findings.ofFolders)
  const placement = new Placement(blocks, problems)
  const classFiles = await loader.importedClasses(routesFiles, catalog.controllers)
  const context: BuildContext = { ...parseContext, blocks, catalog, placement, classFiles }

  const conventional = conventionRoutes(catalog.controllers, catalog.templates, placement, findings.ofRoutes)
  const explicit = blocks.flatMap((block) => routesOfBlock(block, context))
  readings.close()
  const kept = groupBy(conventional, keepsItsUrl(explicit))
  const routes = [...explicit, ...(kept.get(true) ?? [])]
  joinToActions(routes, findings.ofRoutes)

  const hosts = new Hosts(routes, blocks)
  findings.conflicts = checkConflicts(root, hosts)
  return withProblems({
    routes,
    unrouted: kept.get(false) ?? [],
    blocks,
    guardedPrefixes: findGuardedPrefixes(blocks),
    routesFiles,
    hosts,
    names: indexNames(routes),
    catalog,
    context,
    // A matcher's route can add to the list that `placement` has, long after the build.
    findings: { ...findings, ofRoutesFiles: [...problems] },
    blockSources,
  })
}

/** The files of route functions and middleware, each with a block for every views folder that its code can see. */
function codeOfBlocks(blocks: Block[], middlewareFiles: Map<string, ListedFile>): [string, Block][] {
  const code = [...middlewareFiles.values()].map(({ real }): [string, Block] => [real, blocks[0]!])
  const seen = new Map<string[], Set<string>>()
  for (const block of blocks) {
    const files = getOrMake(seen, block.viewFolders, () => new Set())
    const named = block.middleware.flatMap(({ name }) => (name ? [middlewareFiles.get(name)!.real] : []))
    const written = [...block.routes, ...block.middleware].map(({ location }) => location.file)
    for (const file of [...written, ...named]) {
      if (!files.has(file)) code.push([file, block])
      files.add(file)
    }
  }
  return code
}

function routesOfBlock(block: Block, context: BuildContext): Route[] {
  return block.routes.flatMap(({ pattern, definition, location }) => {
    const routes = explicitRoutes(block, pattern, definition, location, context)
    if (routes.length === 0) context.placement.markLost(block, pattern)
    return routes
  })
}

function findMiddleware(root: string, listing: Listing, problems: Problem[]): Map<string, ListedFile> {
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
