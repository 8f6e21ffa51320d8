import type { Route } from '../../table/route.js'
import type { RouteTable } from '../../table/table.js'
import type { HostChoice } from '../hosts.js'

/** A request that nothing answers. */
export interface UnmatchedRequest {
  table: RouteTable
  host: HostChoice
  verb: string
  segments: readonly string[]
  templateExtensions: string[]
  /** The part of each conditional route's `when` that failed. */
  failedConditions: Map<Route, string>
}

/** Something that stands where the URL points, and why it does not answer. */
export interface Attempt {
  verb: string
  pattern: string
  target: string
  reason: string
}

export interface RankedAttempt {
  attempt: Attempt
  /** How many of the URL's segments it spells out. */
  literals: number
  /** How many of the URL's segments it has nothing to do with. With any, it says little. */
  unrelated?: number
}
