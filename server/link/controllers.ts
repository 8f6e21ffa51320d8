import { LIST, mapOf, MAP, readFields } from '../../conventions/definitions/fields.js'
import { readMiddleware, type MiddlewareEntry } from '../../conventions/definitions/middleware.js'
import { STANDARD_SCHEMA } from '../../conventions/definitions/routes.js'
import { isFatal, problem, within, type Problem } from '../../conventions/problems.js'
import { checkClassFilters } from '../../conventions/table/chain-checks.js'
import type { Controller } from '../../conventions/table/controllers.js'
import type { Route } from '../../conventions/table/route.js'
import { suggest } from '../../support/suggest.js'
import { mergeMaps, type Dictionary } from '../../support/values.js'
import type { Site } from '../site.js'

export type AppClass = new () => Dictionary

/** A controller, imported, with its static fields read. */
export interface LoadedController {
  Class: AppClass
  middleware: MiddlewareEntry[]
  meta: Dictionary
  schemas: Dictionary<Route['schemas']>
}

interface Statics {
  middleware: unknown[]
  meta: Dictionary
  schemas: Dictionary
}

const STATIC_FIELDS = { middleware: LIST, meta: MAP, schemas: mapOf(MAP) }

/** A class and those that it extends, the base first. */
function lineageOf(Class: unknown): Dictionary[] {
  return typeof Class === 'function' && Class !== Function.prototype
    ? [...lineageOf(Object.getPrototypeOf(Class)), Class as never]
    : []
}

export async function loadController({ project, table }: Site, controller: Controller): Promise<LoadedController> {
  if (!controller.shape) throw project.error(controller.problems)
  const Class = (await project.import(controller.file))[controller.shape.exportName] as AppClass
  const problems: Problem[] = []
  const place = { file: controller.file, keys: [] }
  const loaded: LoadedController = { Class, middleware: [], meta: {}, schemas: {} }
  const listed = new Set<unknown>()

  for (const owner of lineageOf(Class)) {
    const written = Object.keys(STATIC_FIELDS).flatMap((key) => (Object.hasOwn(owner, key) ? [[key, owner[key]]] : []))
    const statics = readFields<Statics>(
      Object.fromEntries(written),
      STATIC_FIELDS,
      `The class ${String(owner.name)}`,
      place,
      problems,
    )
    const all = readMiddleware(statics.middleware, within(place, 'middleware'), { ...table.declaring, problems })
    // A subclass adds to its base's list by itself. Spreading that list in as well must not run it twice.
    const entries = all.filter((entry) => !listed.has(statics.middleware![entry.place.keys!.at(-1) as number]))
    for (const given of statics.middleware ?? []) listed.add(given)
    const isOwn = owner === (Class as unknown)
    if (isOwn) problems.push(...checkClassFilters(controller, entries))
    loaded.middleware.push(...entries)
    loaded.meta = mergeMaps(loaded.meta, statics.meta ?? {})
    for (const [name, schemas] of Object.entries(statics.schemas ?? {})) {
      const at = within(place, 'schemas', name)
      const names = controller.actions.map(({ method }) => method.name)
      if (isOwn && !names.includes(name)) {
        problems.push(
          problem(
            'unknown-action',
            at,
            `"schemas" has "${name}", which is not an action of ${controller.label}.`,
            suggest(name, names),
          ),
        )
      }
      loaded.schemas[name] = readFields(
        schemas,
        { query: STANDARD_SCHEMA, body: STANDARD_SCHEMA },
        `schemas.${name}`,
        at,
        problems,
      )
    }
  }
  if (problems.some(isFatal)) throw project.error(problems)
  return loaded
}
