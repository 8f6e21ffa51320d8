import type { Controller } from '../../../conventions/catalog/controllers.js'
import { checkClassFilters } from '../../../conventions/guards/chain-checks.js'
import { isFatal, problem, within, type Problem, type SourceLocation } from '../../../conventions/problems.js'
import { LIST, MAP, mapOf, readFields } from '../../../conventions/routes-file/fields.js'
import { readMiddleware, type MiddlewareEntry } from '../../../conventions/routes-file/middleware.js'
import { STANDARD_SCHEMA } from '../../../conventions/routes-file/routes.js'
import type { Parameter } from '../../../conventions/scan/signatures.js'
import type { Route } from '../../../conventions/table/route.js'
import { suggest } from '../../../support/suggest.js'
import { mergeMaps, ownValue, type Dictionary } from '../../../support/values.js'
import type { StandardSchema } from '../../api/schema.js'
import type { AppSnapshot } from '../snapshot.js'
import { loadInferredSchemas, type InferredSchema } from './inferred-schemas.js'

export type AppClass = new () => Dictionary

type ActionSchemas = NonNullable<Route['schemas']> & { response?: StandardSchema }

/** A controller, imported, with its static fields read. */
export interface LoadedController {
  Class: AppClass
  middleware: MiddlewareEntry[]
  meta: Dictionary
  schemas: Dictionary<ActionSchemas>
  inferred: Map<Parameter, InferredSchema>
}

interface Statics {
  middleware: unknown[]
  meta: Dictionary
  schemas: Dictionary
}

const STATIC_FIELDS = { middleware: LIST, meta: MAP, schemas: mapOf(MAP) }
const SCHEMA_FIELDS = { query: STANDARD_SCHEMA, body: STANDARD_SCHEMA, response: STANDARD_SCHEMA }

/** A class and those that it extends, the base first. */
export function lineageOf(Class: unknown): AppClass[] {
  if (typeof Class !== 'function' || Class === Function.prototype) return []
  return [...lineageOf(Object.getPrototypeOf(Class)), Class as AppClass]
}

export async function loadController(
  { project, table }: AppSnapshot,
  controller: Controller,
): Promise<LoadedController> {
  if (!controller.shape) throw project.error(controller.problems)
  const Class = (await project.import(controller.file))[controller.shape.exportName] as AppClass
  const problems: Problem[] = []
  const context = { ...table.context, problems }
  const location = { file: controller.file, keys: [] }
  const loaded: LoadedController = { Class, middleware: [], meta: {}, schemas: {}, inferred: new Map() }
  const inherited: unknown[] = []

  for (const owner of lineageOf(Class)) {
    const { middleware = [], meta = {}, schemas = {} } = readStatics(owner, location, problems)
    // A subclass adds to its base's list by itself. Spreading that list in as well must not run it twice.
    const isNew = (entry: MiddlewareEntry): boolean =>
      !inherited.includes(middleware[entry.location.keys!.at(-1) as number])
    const entries = readMiddleware(middleware, within(location, 'middleware'), context).filter(isNew)
    inherited.push(...middleware)
    loaded.middleware.push(...entries)
    loaded.meta = mergeMaps(loaded.meta, meta)
    for (const [name, value] of Object.entries(schemas)) {
      const at = within(location, 'schemas', name)
      const own = readFields<ActionSchemas>(value, SCHEMA_FIELDS, `schemas.${name}`, at, problems)
      // A subclass that only gives an action another input schema must not start to send what its base drops.
      loaded.schemas[name] = { response: ownValue(loaded.schemas, name)?.response, ...own }
    }
    if (owner === Class)
      problems.push(...checkClassFilters(controller, entries), ...checkSchemaNames(controller, schemas))
  }
  if (problems.some(isFatal)) throw project.error(problems)
  loaded.inferred = await loadInferredSchemas(project, controller, loaded.schemas)
  return loaded
}

/** The static fields that a class writes itself. */
function readStatics(owner: AppClass, location: SourceLocation, problems: Problem[]): Partial<Statics> {
  const keys = Object.keys(STATIC_FIELDS).filter((key) => Object.hasOwn(owner, key))
  const written = Object.fromEntries(keys.map((key) => [key, Reflect.get(owner, key)]))
  return readFields<Statics>(written, STATIC_FIELDS, `The class ${owner.name}`, location, problems)
}

function checkSchemaNames({ actions, label, file }: Controller, schemas: Dictionary): Problem[] {
  const names = actions.map(({ method }) => method.name)
  return Object.keys(schemas)
    .filter((name) => !names.includes(name))
    .map((name) => {
      const message = `"schemas" has "${name}", which is not an action of ${label}.`
      return problem('unknown-action', { file, keys: ['schemas', name] }, message, suggest(name, names))
    })
}
