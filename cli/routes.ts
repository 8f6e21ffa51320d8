import { isNamePattern, NAME_PATTERN_RULE } from '../conventions/names.js'
import type { ListedRoute } from '../server/api/app.js'
import { loadCheckedSnapshot } from '../server/app/check.js'
import { listRoutes } from '../server/app/methods.js'
import { UsageError, type Project } from '../server/app/project.js'
import { alignColumns, printable, styleFor } from '../support/terminal.js'
import { print } from './output.js'

export interface RoutesFlags {
  json?: boolean
  filter?: string
}

const COLUMNS = ['verb', 'host', 'path', 'name', 'target', 'stream', 'file', 'middleware', 'when'] as const

function tableLines(routes: ListedRoute[]): string[] {
  const style = styleFor(process.stdout)
  const columns = COLUMNS.filter((column) => routes.some((route) => route[column]?.length))
  const cell = (route: ListedRoute, column: (typeof COLUMNS)[number]): string => {
    const text = printable([route[column] ?? []].flat().join(', '))
    if (column === 'path') return style('bold', text)
    return column === 'file' ? style('dim', text) : text
  }
  const heading = columns.map((column) => style('dim', column.toUpperCase()))
  return alignColumns([heading, ...routes.map((route) => columns.map((column) => cell(route, column)))])
}

/** Every route has every field, so that a script need not test for each. */
function asJson(routes: ListedRoute[]): string {
  return JSON.stringify(routes, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : (value ?? null)), 2)
}

export async function printRoutes(project: Project, { json, filter }: RoutesFlags): Promise<number> {
  if (filter !== undefined && !isNamePattern(filter))
    throw new UsageError(`--filter ${filter} is not a name pattern. ${NAME_PATTERN_RULE}`)
  const { snapshot } = await loadCheckedSnapshot(project)
  const routes = listRoutes(snapshot, filter)
  if (json) print(asJson(routes))
  else if (routes.length > 0) print(tableLines(routes))
  else print(filter ? `No route has a name like ${filter}.` : 'The app has no routes yet. Try: wayfold make page about')
  return 0
}
