import type { Route } from '../table/route.js'
import { isRest, type Path } from './patterns/paths.js'

// The tree ranks segments: literal, then checked, then plain, then catch-all. This file ranks routes of one shape.

/** A lower rank goes first. */
type Rank = (route: Route) => number | boolean

const KIND_RANKS = { explicit: 0, action: 1, page: 2 }

const kind: Rank = (route) => KIND_RANKS[route.kind]
const anyVerb: Rank = ({ verb }) => verb === '*'
const notHead: Rank = ({ verb }) => verb !== 'HEAD'
const anyHost: Rank = ({ subdomain }) => subdomain?.kind === 'any'
const onSubdomain: Rank = ({ subdomain }) => subdomain !== undefined
const conditional: Rank = ({ when }) => when !== undefined

function orderBy(...ranks: Rank[]): (a: Route, b: Route) => number {
  return (a, b) => ranks.reduce((order, rank) => order || Number(rank(a)) - Number(rank(b)), 0)
}

const byRoute = orderBy(anyVerb, notHead, kind, anyHost)

/** Puts first the route that a request to the main host gets when it meets no `when`. OpenAPI describes that one. */
export const byDefaultPrecedence = orderBy(onSubdomain, anyVerb, conditional, kind)

/** The order in which the paths at one leaf of the tree are tried. */
export function byPrecedence(a: { route: Route; path: Path }, b: { route: Route; path: Path }): number {
  return Number(isOpenEnded(a.path)) - Number(isOpenEnded(b.path)) || byRoute(a.route, b.route)
}

function isOpenEnded(path: Path): boolean {
  const last = path.at(-1)
  return isRest(last) && last.slot.checks.length === 0 && !last.slot.itemChecks?.length
}
