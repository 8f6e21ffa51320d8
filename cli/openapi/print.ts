import path from 'node:path'
import { camel } from '../../conventions/names.js'
import { expand, printPath, shapeOf, slotsOf, withoutCovered, type Path } from '../../conventions/patterns/paths.js'
import { actionOf, type Route } from '../../conventions/table/route.js'
import { wantsFinalSlash } from '../../conventions/urls/target.js'
import { loadCheckedSite } from '../../server/inspect.js'
import type { Project } from '../../server/project.js'
import type { Site } from '../../server/site.js'
import { readText } from '../../support/text.js'
import { ownValue, type Dictionary } from '../../support/values.js'
import { print } from '../output.js'
import { answersJson, operationOf } from './operation.js'
import { Components } from './schemas.js'

const VERBS = ['GET', 'PUT', 'POST', 'DELETE', 'PATCH', 'OPTIONS', 'HEAD', 'TRACE']

function infoOf(root: string): Dictionary {
  let manifest: Dictionary = {}
  try {
    manifest = JSON.parse(readText(path.join(root, 'package.json')))
  } catch {
    // An app needs no package.json.
  }
  return {
    title: manifest.name ?? path.basename(root),
    version: manifest.version ?? '0.0.0',
    description: manifest.description,
  }
}

function serversOf({ subdomain }: Route, origin: URL): Dictionary[] | undefined {
  if (!subdomain || subdomain.kind === 'any') return undefined
  if (subdomain.kind === 'literal') return [{ url: `${origin.protocol}//${subdomain.text}.${origin.host}` }]
  const name = subdomain.kind === 'parameter' ? subdomain.name : 'subdomain'
  return [{ url: `${origin.protocol}//{${name}}.${origin.host}`, variables: { [name]: { default: name } } }]
}

/** OpenAPI has no optional segments, so each choice is a path of its own. Aliases such as `/users/index` are left out. */
function pathsOf(route: Route): Path[] {
  return withoutCovered(expand(route.patterns[0]!, (name) => route.slots.get(name)!)).toReversed()
}

async function buildDocument({ project, table, address, linker }: Site): Promise<Dictionary> {
  const components = new Components()
  const paths: Dictionary<Dictionary> = {}
  const operationIds = new Set<string>()
  const spellings = new Map<string, string>()
  const routes = table.routes
    .filter(answersJson)
    .sort((a, b) => Number(Boolean(a.subdomain)) - Number(Boolean(b.subdomain)))

  for (const route of routes) {
    const action = actionOf(route)
    const standard = action && ownValue((await linker.controller(action.controller)).schemas, action.method.name)
    for (const [index, segments] of pathsOf(route).entries()) {
      const slash = wantsFinalSlash(segments.map(shapeOf), address.trailingSlash) ? '/' : ''
      // Two paths that differ only in their parameters' names are one path to OpenAPI.
      const shape = printPath(segments, () => '{}')
      const url = spellings.get(shape) ?? printPath(segments, ({ name }) => `{${name}}`) + slash
      const names = [...url.matchAll(/\{([^{}]+)\}/g)].map(([, name]) => name)
      spellings.set(shape, url)
      for (const verb of VERBS.filter((one, rank) => one === route.verb || (route.verb === '*' && rank < 5))) {
        const item = (paths[url] ??= {})
        if (item[verb.toLowerCase()]) {
          if (route.verb !== '*')
            process.stderr.write(
              `${verb} ${url} has several routes, and OpenAPI can hold one. "${route.name}" is left out.\n`,
            )
          continue
        }
        const words = [...route.name.split('.'), ...(index > 0 ? ['by', slotsOf(segments).at(-1)?.name ?? ''] : [])]
        const plain = camel(words.join('-').replace(/[^\p{L}\d]+/gu, '-'))
        const candidates = [plain, camel(`${plain}-${verb.toLowerCase()}`), `${plain}${operationIds.size}`]
        const operationId = candidates.find((one) => !operationIds.has(one))!
        const operation = operationOf({ ...route, verb }, segments, standard, components)
        names.forEach((name, position) => Object.assign((operation.parameters as Dictionary[])[position]!, { name }))
        operationIds.add(operationId)
        item[verb.toLowerCase()] = { operationId, ...operation, servers: serversOf(route, address.origin) }
      }
    }
  }
  const sortedPaths = Object.fromEntries(Object.entries(paths).sort(([a], [b]) => (a < b ? -1 : 1)))
  return {
    openapi: '3.1.0',
    info: infoOf(project.root),
    servers: [{ url: address.origin.origin }],
    paths: sortedPaths,
    components: { schemas: components.schemas },
  }
}

export async function printOpenApi(project: Project): Promise<number> {
  print(JSON.stringify(await buildDocument((await loadCheckedSite(project)).site), null, 2))
  return 0
}
