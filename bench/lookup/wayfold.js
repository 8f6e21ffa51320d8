import { writeFile } from 'node:fs/promises'
import path from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { build } from 'esbuild'

const project = fileURLToPath(new URL('../..', import.meta.url))
const folder = path.join(project, 'bench/generated/lookup-wayfold')

// The package does not export its router, so this bundles it from the source, as the build does.
await build({
  stdin: {
    contents: ['scan/scanner', 'table/table', 'router/tree', 'router/urls/parse']
      .map((name) => `export * from './conventions/${name}.ts'`)
      .join('\n'),
    resolveDir: project,
  },
  outfile: path.join(folder, 'router.mjs'),
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
})
const { Scanner, buildTable, findBest, paramsOf, parseUrl } = await import(
  pathToFileURL(path.join(folder, 'router.mjs'))
)

async function tableOf(routes) {
  const declared = {}
  for (const route of routes) (declared[route.pattern] ??= { use: {} }).use[route.verb] = () => route
  await writeFile(path.join(folder, 'routes.js'), '')
  const settings = { root: folder, templateExtensions: [], bindingNames: [], serviceNames: [], conditionNames: [] }
  const loading = { definition: async () => ({ value: { routes: declared } }), importedClasses: async () => new Map() }
  return buildTable(new Scanner(), settings, loading)
}

export default {
  async wayfold(routes) {
    const { tree } = (await tableOf(routes)).hosts.main.host
    return {
      // The same work as the others do: parse the URL, find the route, and make the parameters.
      find(verb, url) {
        const match = findBest(tree, verb, parseUrl(url).segments)
        return match && { match, params: paramsOf(match, undefined) }
      },
      read: (found) => found && { route: found.match.entry.route.target.run(), params: found.params },
    }
  },
}
