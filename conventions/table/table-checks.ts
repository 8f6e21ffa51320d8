import { checkBlocks } from '../guards/block-checks.js'
import { warnOfPrefixes, warnOfRenamedParameters } from '../guards/prefix-warnings.js'
import { warnOfBroadExcepts, warnOfExposedMethod, warnOfUnguarded } from '../guards/warnings.js'
import { distinct, isFatal, type Problem } from '../problems.js'
import { warnOfFunctionParameters, warnOfIgnoredTags } from './parameter-checks.js'
import { checkExplicitNames, checkForwards } from './route-names.js'
import type { RouteTable } from './table.js'

/** The problems that turned up while the routes were made. */
export interface Findings {
  ofRoutesFiles: Problem[]
  /** Of the names and contents of the controllers and views folders. */
  ofFolders: Problem[]
  /** Of single convention routes, and of actions' verbs. Each is in the file of its controller or template. */
  ofRoutes: Problem[]
  conflicts: Problem[]
}

/** Runs the checks that look at the finished routes. They change nothing, and every table gets all of them. */
export function withProblems(table: Omit<RouteTable, 'problems' | 'blocking'>): RouteTable {
  const { routes, blocks, guardedPrefixes, routesFiles, names, catalog, findings } = table
  const { root } = table.context
  const explicit = routes.filter(({ kind }) => kind === 'explicit')
  const ofRoutesFiles = [
    ...findings.ofRoutesFiles,
    ...checkBlocks(blocks, routes, guardedPrefixes),
    ...checkExplicitNames(root, explicit),
    ...(blocks[0]!.isIncomplete ? [] : checkForwards(routes, names)),
  ]
  const problems = distinct([
    ...ofRoutesFiles,
    ...findings.ofFolders,
    ...findings.ofRoutes,
    ...gather(catalog.controllers, problemsOf),
    ...gather(catalog.templates, problemsOf),
    ...gather(routes, problemsOf),
    ...findings.conflicts,
    ...warnOfUnguarded(root, blocks, routes),
    ...warnOfPrefixes(guardedPrefixes, routes),
    ...gather(routes, warnOfRenamedParameters),
    ...gather(explicit, warnOfFunctionParameters),
    ...gather(catalog.controllers, ({ actions }) => gather(actions, warnOfIgnoredTags)),
    ...warnOfBroadExcepts(routes),
    ...gather(routes, warnOfExposedMethod),
  ])
  const conflictsInRoutesFiles = findings.conflicts.filter(({ file }) => routesFiles.includes(file))
  return { ...table, problems, blocking: distinct([...ofRoutesFiles, ...conflictsInRoutesFiles].filter(isFatal)) }
}

function problemsOf({ problems }: { problems: Problem[] }): Problem[] {
  return problems
}

/** Like `flatMap`, which takes several times as long over thousands of empty lists. */
function gather<T>(items: T[], check: (item: T) => Problem[]): Problem[] {
  const problems: Problem[] = []
  for (const item of items) {
    const found = check(item)
    if (found.length > 0) problems.push(...found)
  }
  return problems
}
