import path from 'node:path'
import { relativeName } from '../../support/paths.js'
import { distance } from '../../support/suggest.js'
import { getOrMake } from '../../support/values.js'
import type { Controller } from '../catalog/controllers.js'
import { viewFolderOf } from '../catalog/ownership.js'
import { hasParameter, withoutParameterNames } from '../catalog/path-parts.js'
import { warning, type Problem } from '../problems.js'
import type { Block } from '../routes-file/blocks.js'
import type { MiddlewareEntry } from '../routes-file/middleware.js'
import { describeRoute, type Route } from '../table/route.js'
import type { RouteTable } from '../table/table.js'
import { isEquivalent } from './chain-checks.js'
import { inheritedEntries, layersOf, type ClassMiddleware } from './chains.js'
import { prefixGuardsOf } from './prefixes.js'

/** A page that looks as if it belonged to a controller. */
interface RelatedPage {
  page: Route
  controller: Controller
  /** Phrased to come between the two names. */
  relation: string
}

type ByFolder = Map<string, Controller>

export function findRelatedPages({ routes, catalog }: RouteTable): RelatedPage[] {
  const byBlock = new Map<Block, ByFolder>()
  for (const controller of catalog.controllers.filter(({ shape }) => shape && !shape.abstract)) {
    const [block, folder] = viewFolderOf(controller)
    getOrMake(byBlock, block, () => new Map()).set(folder, controller)
  }
  const typos = new Map<string, [string, Controller][]>()
  return routes
    .filter(({ kind }) => kind === 'page')
    .flatMap((page) => {
      const { key, block } = page.template!
      const byFolder: ByFolder = byBlock.get(block) ?? new Map()
      const related: RelatedPage[] = []
      const add = (controller: Controller | undefined, relation: string): void => {
        if (controller) related.push({ page, controller, relation })
      }
      // views/posts/[id]/likes/ has the same URLs as views/posts/[post]/likes/.
      const sameUrls = (folder: string): Controller | undefined => {
        if (byFolder.has(folder) || !hasParameter(folder)) return byFolder.get(folder)
        const shape = withoutParameterNames(folder)
        return [...byFolder].find(([other]) => withoutParameterNames(other) === shape)?.[1]
      }
      add(sameUrls(key), 'is named like the view folder of')
      // admin/HomeController answers /admin, as do views/admin.njk and views/admin/index.njk.
      add(sameUrls(path.posix.join(key.replace(/(^|\/)index$/, ''), 'home')), 'is named like the URL of')
      for (let folder = path.posix.dirname(key); folder !== '.'; folder = path.posix.dirname(folder)) {
        add(byFolder.get(folder), 'is in the view folder of')
        if (byFolder.has(folder)) continue
        add(sameUrls(folder), `is in ${folder}/, which differs only in a parameter's name from the view folder of`)
        if (sameUrls(folder)) continue
        const near = getOrMake(typos, `${block.viewsFolder}/${folder}`, () =>
          [...byFolder].filter(([other]) => isOneLetterOff(folder, other)),
        )
        for (const [other, controller] of near)
          add(controller, `is in ${folder}/, one letter off ${other}/, the view folder of`)
      }
      return related
    })
}

/** `v1` and `v2`, or `de` and `dk`, differ on purpose. */
function isOneLetterOff(one: string, other: string): boolean {
  if (Math.abs(one.length - other.length) > 1 || (one[0] !== other[0] && one.at(-1) !== other.at(-1))) return false
  const isShort = [one, other].every((folder) => path.posix.basename(folder).length < 3)
  return !isShort && one.replace(/\d/g, '') !== other.replace(/\d/g, '') && distance(one, other) === 1
}

/** Warns if the page lacks middleware that guards the controller as a whole. */
export function warnOfOpenPage(
  { guardedPrefixes, context }: RouteTable,
  { page, controller, relation }: RelatedPage,
  classMiddleware: ClassMiddleware,
): Problem[] {
  const running = (route: Route): MiddlewareEntry[] => {
    const added = prefixGuardsOf(guardedPrefixes, route).filter(({ scope }) => scope !== 'some-urls')
    return [...layersOf(route, classMiddleware), ...added.flatMap(({ layers }) => layers)].map(({ entry }) => entry)
  }
  const runsOn = (route: Route, wanted: MiddlewareEntry): boolean =>
    running(route).some((one) => isEquivalent(one, wanted))
  // An entry without `only` is for everything in its reach, apart from exceptions that the app chose.
  const reaches = (route: Route, entry: MiddlewareEntry): boolean =>
    !entry.only && [...inheritedEntries(route, classMiddleware), ...route.middleware].includes(entry)

  const routes = controller.actions.flatMap((action) => action.routes)
  const ofClass = classMiddleware(controller)
  const guards = new Set([...ofClass.filter(({ only }) => !only), ...routes.flatMap(running)])
  const lacking = [...guards].filter(
    (entry) =>
      !(entry.only && ofClass.includes(entry) && page.template!.controller === controller) &&
      !runsOn(page, entry) &&
      !reaches(page, entry) &&
      routes.every((route) => reaches(route, entry) || runsOn(route, entry)),
  )
  if (lacking.length === 0) return []
  const labels = [...new Set(lacking.map(({ label }) => label))].join(', ')
  const message = `${relativeName(context.root, page.template!.file)} ${relation} ${controller.label}, but ${describeRoute(page)} does not run ${labels}.`
  const fix = `Make it the template of one of that controller's actions, or guard its URL with a block in routes.ts.`
  return [warning('unguarded-page', page.location, message, fix)]
}
