import { ownValue } from '../../support/values.js'
import type { Block } from '../definitions/blocks.js'
import type { Subdomain } from '../definitions/shared.js'
import { constraintCheck } from '../patterns/checks.js'
import { failedCheck } from '../patterns/match.js'
import type { Check } from '../patterns/paths.js'
import type { Route } from './route.js'
import { addRoute, createNode, type Node } from './tree.js'

export interface Host {
  /** Empty for the app's main host. */
  key: string
  subdomain?: Subdomain
  checks: Check[]
  tree: Node
}

/** The host that serves a request, and what stood before the app's own host name. */
export interface HostChoice {
  host: Host
  label: string | undefined
}

export const EVERY_HOST = '*'

/** A parameter's host depends on its constraints alone, so that a type in one action cannot split a block in two. */
function checksOf(owner: Route | Block): Check[] {
  if (owner.subdomain?.kind !== 'parameter') return []
  const { name } = owner.subdomain
  if ('slots' in owner) return owner.slots.get(name)!.checks.filter(({ isType }) => !isType)
  const constraint = ownValue(owner.constraints, name)
  return constraint === undefined ? [] : [constraintCheck(constraint)]
}

export function hostKeyOf(owner: Route | Block): string {
  const { subdomain } = owner
  if (subdomain?.kind !== 'parameter') return subdomain?.text ?? ''
  return `:${checksOf(owner)
    .map(({ key }) => key)
    .join()}`
}

export function serves(host: Host, owner: Route | Block): boolean {
  const key = hostKeyOf(owner)
  return key === host.key || key === EVERY_HOST
}

/** A `Host` header without its port, letter case and final dot. */
export function normalHostname(header: string): string {
  return header.toLowerCase().replace(/\.?(:\d*)?$/, '')
}

/** What stands before the app's host or `localhost`. The base is never guessed from the request. */
export function subdomainOf(hostname: string, base: string): string | undefined {
  if (hostname === base) return undefined
  const suffix = hostname.endsWith(`.${base}`) ? base : hostname.endsWith('.localhost') && 'localhost'
  return suffix ? hostname.slice(0, -suffix.length - 1) : undefined
}

/** One tree for each host. */
export class Hosts {
  readonly main: HostChoice = { host: { key: '', checks: [], tree: createNode() }, label: undefined }
  readonly byKey = new Map<string, Host>([['', this.main.host]])
  readonly #patterns: Host[]

  constructor(routes: Route[], blocks: Block[]) {
    for (const owner of [...blocks, ...routes]) {
      const key = hostKeyOf(owner)
      if (key === EVERY_HOST || this.byKey.has(key)) continue
      this.byKey.set(key, { key, subdomain: owner.subdomain, checks: checksOf(owner), tree: createNode() })
    }
    for (const route of routes) {
      const key = hostKeyOf(route)
      for (const { tree } of key === EVERY_HOST ? this.byKey.values() : [this.byKey.get(key)!]) addRoute(tree, route)
    }
    const rank = ({ subdomain, checks }: Host): number =>
      subdomain?.kind === 'expression' ? 0 : checks.length > 0 ? 1 : 2
    this.#patterns = [...this.byKey.values()]
      .filter(({ subdomain }) => subdomain && subdomain.kind !== 'literal')
      .sort((a, b) => rank(a) - rank(b))
  }

  get hasSubdomains(): boolean {
    return this.byKey.size > 1
  }

  choose(label: string | undefined): HostChoice {
    if (label === undefined || !/^[\w-]+(\.[\w-]+)*$/.test(label)) return this.main
    const host =
      this.byKey.get(label) ??
      this.#patterns.find(({ subdomain, checks }) =>
        subdomain?.kind === 'expression'
          ? subdomain.expression.test(label)
          : label !== 'www' && !label.includes('.') && !failedCheck(checks, label),
      )
    return host ? { host, label } : this.main
  }
}
