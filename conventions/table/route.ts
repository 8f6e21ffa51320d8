import { relativeName } from '../../support/paths.js'
import type { Dictionary } from '../../support/values.js'
import type { Action, Controller } from '../catalog/controllers.js'
import type { Template } from '../catalog/templates.js'
import { lineOf, type Problem, type SourceLocation } from '../problems.js'
import type { Path, Slot } from '../router/patterns/paths.js'
import type { Token } from '../router/patterns/tokens.js'
import type { Block } from '../routes-file/blocks.js'
import type { MiddlewareEntry, Without } from '../routes-file/middleware.js'
import type { Subdomain } from '../routes-file/options.js'
import type { Condition } from '../routes-file/rules/conditions.js'
import type { RuleResponse } from '../routes-file/rules/response.js'

export type RouteTarget =
  | { kind: 'action'; action: Action }
  | { kind: 'function'; run: (ctx: never) => unknown }
  | { kind: 'forward'; name: string }
  | { kind: 'template' }
  /** The route's `answer` says all: a redirect, a file or a status. */
  | { kind: 'response' }
  /** Claims the URLs of a controller that cannot be read. */
  | { kind: 'broken' }

/** Where an action or a template stands by convention. A route that names it keeps the middleware of that place. */
export interface ConventionOrigin {
  block: Block
  name: string
  /** Whose class middleware runs there. */
  controller?: Controller
  action?: Action
  /** The page is the GET twin of `action`, not the action itself. */
  asTwin?: boolean
}

/** One verb of one route. */
export interface Route {
  kind: 'explicit' | 'action' | 'page'
  /** `*` takes the verbs that its sibling routes leave. */
  verb: string
  name: string
  /** The name was written in routes.ts. */
  named: boolean
  /** It comes from a `{method}` route, so nobody chose its own URL or middleware. */
  ofWholeController?: boolean
  /** Another name that `url()` takes. */
  alias?: string
  /** An index has several patterns. The first is the one to show. */
  patterns: Token[][]
  paths: Path[]
  slots: Map<string, Slot>
  subdomain?: Subdomain
  /** The innermost block that holds it or took it in. */
  block: Block
  origins: ConventionOrigin[]
  target: RouteTarget
  template?: Template
  middleware: MiddlewareEntry[]
  without: Without[]
  defaults: Dictionary<string>
  /** The route's own, without its block's or its class's. */
  meta?: Dictionary
  bodyLimit?: number
  when?: Condition
  response?: RuleResponse
  schemas?: { query?: unknown; body?: unknown }
  /** The routes of one declaration share this object. */
  location: SourceLocation
  /** What keeps it from answering. */
  problems: Problem[]
}

export function actionOf({ target }: Route): Action | undefined {
  return target.kind === 'action' ? target.action : undefined
}

/** Every name that `ctx.params` can hold. */
export function parametersOf(route: Route): string[] {
  return [...new Set([...route.slots.keys(), ...Object.keys(route.defaults)])]
}

export function describeTarget(route: Route): string {
  const { target, response, template } = route
  switch (target.kind) {
    case 'action':
      return `${target.action.controller.label}@${target.action.method.name}`
    case 'function':
      return 'function'
    case 'forward':
      return `forward ${target.name}`
    case 'template':
      return template?.name ?? 'template'
    case 'broken':
      return route.origins[0]?.controller?.label ?? 'broken'
    case 'response':
      if (response?.redirect !== undefined) return `redirect ${response.redirect}`
      return response?.file === undefined ? `status ${response?.status}` : 'file'
  }
}

/** A route's target, and where it is written. */
export function describeSource(root: string, route: Route): string {
  return `${describeTarget(route)} (${relativeName(root, route.location.file)}:${lineOf(route.location)})`
}
