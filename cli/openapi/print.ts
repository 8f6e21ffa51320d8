import path from 'node:path'
import { camel } from '../../conventions/names.js'
import type { Route } from '../../conventions/table/route.js'
import { loadCheckedSnapshot } from '../../server/app/check.js'
import type { Project } from '../../server/app/project.js'
import { readText } from '../../support/text.js'
import type { Dictionary } from '../../support/values.js'
import { print } from '../output.js'
import { Components } from './components.js'
import { findEndpoints } from './endpoints.js'
import { operationOf, type Endpoint } from './operation.js'

function infoOf(root: string): Dictionary {
  let manifest: Dictionary = {}
  try {
    manifest = { ...JSON.parse(readText(path.join(root, 'package.json'))) }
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

/** The route's name in camel case, with its verb and then a number if that is taken. */
function operationIdOf({ route, added }: Endpoint, taken: Set<string>): string {
  const words = added ? `${route.name} by ${added}` : route.name
  const plain = camel(words.replace(/[^\p{L}\d]+/gu, '-'))
  const withVerb = camel(`${plain}-${route.verb.toLowerCase()}`)
  let id = taken.has(plain) ? withVerb : plain
  for (let number = 2; taken.has(id); number++) id = withVerb + number
  taken.add(id)
  return id
}

async function buildDocument(project: Project): Promise<Dictionary> {
  const { snapshot } = await loadCheckedSnapshot(project)
  const { origin } = snapshot.address
  const components = new Components()
  const paths: Dictionary<Dictionary> = {}
  const operationIds = new Set<string>()
  for (const endpoint of await findEndpoints(snapshot, (text) => process.stderr.write(`${text}\n`))) {
    const item = (paths[endpoint.url] ??= {})
    item[endpoint.route.verb.toLowerCase()] = {
      operationId: operationIdOf(endpoint, operationIds),
      ...operationOf(endpoint, components),
      servers: serversOf(endpoint.route, origin),
    }
  }
  return {
    openapi: '3.1.0',
    info: infoOf(project.root),
    servers: [{ url: origin.origin }],
    paths: Object.fromEntries(Object.entries(paths).sort(([a], [b]) => (a < b ? -1 : 1))),
    components: { schemas: components.schemas },
  }
}

/** What the app's modules log as they load must not end up in the document's file. */
async function withOutputOnStandardError<T>(work: () => Promise<T>): Promise<T> {
  const { write } = process.stdout
  process.stdout.write = process.stderr.write.bind(process.stderr)
  try {
    return await work()
  } finally {
    process.stdout.write = write
  }
}

export async function printOpenApi(project: Project): Promise<number> {
  print(JSON.stringify(await withOutputOnStandardError(() => buildDocument(project)), null, 2))
  return 0
}
