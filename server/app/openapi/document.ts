import path from 'node:path'
import { camel } from '../../../conventions/names.js'
import { isFatal } from '../../../conventions/problems.js'
import type { AppAddress } from '../../../conventions/router/urls/build.js'
import type { Route } from '../../../conventions/table/route.js'
import { readText } from '../../../support/text.js'
import { isPlainObject, mergeMaps, type Dictionary } from '../../../support/values.js'
import { toJson } from '../../response/response.js'
import type { AppSnapshot } from '../snapshot.js'
import { Components } from './components.js'
import { findEndpoints, type Endpoint } from './endpoints.js'
import { operationOf } from './operation.js'
import { describeRoutes, type DocumentOptions } from './routes.js'

const built = new WeakMap<AppSnapshot, { origin: string; text: string }>()

/** For `app.openapi()`. Each caller gets a copy of its own. */
export async function documentOf(snapshot: AppSnapshot): Promise<Dictionary> {
  // The origin gets its port once the server listens. In `dev`, a file of types can change under one snapshot.
  const { origin } = snapshot.address.origin
  let latest = built.get(snapshot)
  if (latest?.origin !== origin || snapshot.serving.dev) {
    latest = { origin, text: toJson(await buildDocument(snapshot)) }
    built.set(snapshot, latest)
  }
  return JSON.parse(latest.text)
}

export async function buildDocument(snapshot: AppSnapshot, options: DocumentOptions = {}): Promise<Dictionary> {
  const { project, settings, table, address } = snapshot
  // Only `dev` runs an app that has problems.
  const problems = [...settings.problems, ...table.problems].filter(isFatal)
  if (problems.length > 0) throw project.error(problems)

  const components = new Components()
  const paths: Dictionary<Dictionary> = {}
  const operationIds = new Set<string>()
  const routes = await describeRoutes(snapshot, components, options)
  for (const endpoint of findEndpoints(routes, address, (text) => options.note?.(text))) {
    const operation = {
      operationId: operationIdOf(endpoint, operationIds),
      ...operationOf(endpoint, components, settings.formatError !== undefined),
      servers: serversOf(endpoint.route, address),
    }
    const item = (paths[endpoint.url] ??= {})
    item[endpoint.route.verb.toLowerCase()] = withMeta(operation, endpoint.meta.openapi)
  }
  const document = {
    openapi: '3.1.0',
    info: infoOf(project.root),
    servers: [{ url: address.origin.origin + address.mount }],
    paths: Object.fromEntries(Object.entries(paths).sort(([a], [b]) => (a < b ? -1 : 1))),
    components: { schemas: components.schemas },
  }
  const merged = mergeMaps(document, settings.openapi ?? {})
  if (settings.formatError) noteUnknownErrors(merged, options)
  return merged
}

function noteUnknownErrors(document: Dictionary, { note }: DocumentOptions): void {
  const { schemas } = (document.components ?? {}) as { schemas?: Dictionary }
  for (const name of ['InputError', 'HttpError']) {
    const schema = schemas?.[name]
    if (!isPlainObject(schema) || Object.keys(schema).length > 0) continue
    note?.(`${name} is unknown, since formatError makes it. Describe it in the config's openapi.components.schemas.`)
  }
}

/** `meta` is the app's own, so an `openapi` there that is no object is not meant for us. */
function withMeta(operation: Dictionary, meta: unknown): Dictionary {
  if (!isPlainObject(meta)) return operation
  const merged = mergeMaps(operation, meta)
  if (!Array.isArray(operation.parameters) || !Array.isArray(meta.parameters)) return merged
  // Other lists replace ours, but a header that is added here must not cost the path its parameters.
  const parameters = new Map<unknown, Dictionary>()
  for (const parameter of [...operation.parameters, ...meta.parameters].filter(isPlainObject)) {
    const key = parameter.$ref ?? `${parameter.in} ${parameter.name}`
    parameters.set(key, mergeMaps(parameters.get(key) ?? {}, parameter))
  }
  return { ...merged, parameters: [...parameters.values()] }
}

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

function serversOf({ subdomain }: Route, { origin, mount }: AppAddress): Dictionary[] | undefined {
  if (!subdomain || subdomain.kind === 'any') return undefined
  if (subdomain.kind === 'literal') return [{ url: `${origin.protocol}//${subdomain.text}.${origin.host}${mount}` }]
  const name = subdomain.kind === 'parameter' ? subdomain.name : 'subdomain'
  return [{ url: `${origin.protocol}//{${name}}.${origin.host}${mount}`, variables: { [name]: { default: name } } }]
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
