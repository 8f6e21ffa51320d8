import type { Route } from '../../table/route.js'
import type { RouteTable } from '../../table/table.js'
import type { HostChoice } from '../hosts.js'

/** A request that matches no route. */
export interface UnmatchedRequest {
  table: RouteTable
  host: HostChoice
  verb: string
  segments: readonly string[]
  templateExtensions: string[]
  /** The part of each conditional route's `when` that failed. */
  failedConditions: Map<Route, string>
}

/** A route or file that nearly matches the URL, and why it does not. */
export interface Attempt {
  verb: string
  pattern: string
  target: string
  reason: string
}

export interface RankedAttempt {
  attempt: Attempt
  /** How many of the URL's segments equal its literal segments. */
  literals: number
  /** How many of the URL's segments it does not account for. Such an attempt ranks low. */
  unrelated?: number
}
