import { isNamePattern, NAME_PATTERN_RULE } from '../conventions/names.js'
import { listRoutes } from '../server/app-methods.js'
import { loadCheckedSite } from '../server/inspect.js'
import { UsageError, type Project } from '../server/project.js'
import { alignColumns, printable, styleFor } from '../support/terminal.js'
import { print } from './output.js'

export async function printRoutes(
  project: Project,
  { json, filter }: { json?: boolean; filter?: string },
): Promise<number> {
  if (filter !== undefined && !isNamePattern(filter))
    throw new UsageError(`--filter ${filter} is not a name pattern. ${NAME_PATTERN_RULE}`)
  const routes = listRoutes((await loadCheckedSite(project)).site, filter)
  if (json || routes.length === 0) {
    print(
      json
        ? JSON.stringify(routes, null, 2)
        : filter
          ? `No route has a name like ${filter}.`
          : 'The app has no routes yet. Try: wayfold make page about',
    )
    return 0
  }
  const style = styleFor(process.stdout)
  const columns = (['verb', 'host', 'path', 'name', 'target', 'file', 'middleware', 'when'] as const).filter((column) =>
    routes.some((route) => route[column]?.length),
  )
  const rows = routes.map((route) =>
    columns.map((column) => {
      const text = printable([route[column] ?? []].flat().join(', '))
      return column === 'path' ? style('bold', text) : column === 'file' ? style('dim', text) : text
    }),
  )
  print(alignColumns([columns.map((column) => style('dim', column.toUpperCase())), ...rows]))
  return 0
}
