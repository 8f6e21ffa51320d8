import { getOrMake, ownValue } from '../../support/values.js'
import type { Block } from '../routes-file/blocks.js'
import { SUBDOMAIN_LABELS, type Subdomain } from '../routes-file/options.js'
import type { Route } from '../table/route.js'
import { constraintCheck } from './patterns/checks.js'
import { failedCheck } from './patterns/match.js'
import type { Check } from './patterns/paths.js'
import { addRoute, createNode, replaceRoutes, type TreeNode } from './tree.js'

export interface Host {
  /** Empty for the app's main host. */
  key: string
  subdomain?: Subdomain
  checks: Check[]
  tree: TreeNode
}

/** The host that serves a request. `label` is the request's subdomain. */
export interface HostChoice {
  host: Host
  label: string | undefined
}

export const EVERY_HOST = '*'

/** A route's constraints on its subdomain. A parameter's type is left to the action. */
export function labelChecks({ subdomain, slots }: Route): Check[] {
  return subdomain?.kind === 'parameter' ? slots.get(subdomain.name)!.checks.filter(({ isType }) => !isType) : []
}

/** Only constraints declared together with a subdomain define its host, so that a nested route cannot split a block. */
function hostChecks(owner: Route | Block): Check[] {
  const { subdomain } = owner
  if (subdomain?.kind !== 'parameter') return []
  const { lineage } = 'slots' in owner ? owner.block : owner
  const declaringBlock = lineage.find((block) => block.subdomain === subdomain)
  if (!declaringBlock) return labelChecks(owner as Route)
  const constraint = ownValue(declaringBlock.constraints, subdomain.name)
  return constraint === undefined ? [] : [constraintCheck(constraint)]
}

export function hostKeyOf(owner: Route | Block): string {
  if (owner.subdomain?.kind !== 'parameter') return owner.subdomain?.text ?? ''
  const keys = hostChecks(owner).map(({ key }) => key)
  return `:${keys.join()}`
}

export function serves(host: Host, owner: Route | Block): boolean {
  const key = hostKeyOf(owner)
  return key === host.key || key === EVERY_HOST
}

/** A `Host` header in lower case, without its port or trailing dot. */
export function normalHostname(header: string): string {
  return header.toLowerCase().replace(/\.?(:\d*)?$/, '')
}

/** The part of a host name before the app's host or `localhost`. The base is never guessed from the request. */
export function subdomainOf(hostname: string, base: string): string | undefined {
  if (hostname === base) return undefined
  const suffix = [`.${base}`, '.localhost'].find((one) => hostname.endsWith(one))
  return suffix && hostname.slice(0, -suffix.length)
}

function acceptsLabel({ subdomain, checks }: Host, label: string): boolean {
  if (subdomain?.kind === 'expression') return subdomain.expression.test(label)
  return label !== 'www' && !label.includes('.') && !failedCheck(checks, label)
}

function isConstrained(host: Host, route: Route): boolean {
  return labelChecks(route).some(({ key }) => !host.checks.some((check) => check.key === key))
}

function rankOf({ subdomain, checks }: Host): number {
  if (subdomain?.kind === 'expression') return 0
  return checks.length > 0 ? 1 : 2
}

/** One tree for each host. */
export class Hosts {
  readonly main: HostChoice
  readonly byKey = new Map<string, Host>()
  readonly #patterns: Host[]
  /** The routes whose own constraints accept fewer subdomains than their host does. */
  readonly #constrained = new Map<Host, Route[]>()
  readonly #narrowed = new Map<string, Host>()

  /** `trees`, by the key of their host, have the routes in them already. */
  constructor(
    private readonly routes: Route[],
    private readonly blocks: Block[],
    trees?: Map<string, TreeNode>,
  ) {
    this.main = { host: { key: '', checks: [], tree: trees?.get('') ?? createNode() }, label: undefined }
    this.byKey.set('', this.main.host)
    const onSubdomains = routes.filter(({ subdomain }) => subdomain)
    for (const owner of [...blocks, ...onSubdomains]) {
      const key = hostKeyOf(owner)
      if (key === EVERY_HOST || this.byKey.has(key)) continue
      const tree = trees?.get(key) ?? createNode()
      this.byKey.set(key, { key, subdomain: owner.subdomain, checks: hostChecks(owner), tree })
    }
    for (const route of trees ? onSubdomains : routes) {
      const key = hostKeyOf(route)
      for (const host of key === EVERY_HOST ? this.byKey.values() : [this.byKey.get(key)!]) {
        if (!trees) addRoute(host.tree, route)
        if (isConstrained(host, route)) getOrMake(this.#constrained, host, () => []).push(route)
      }
    }
    this.#patterns = [...this.byKey.values()]
      .filter(({ subdomain }) => subdomain && subdomain.kind !== 'literal')
      .sort((a, b) => rankOf(a) - rankOf(b))
  }

  get hasSubdomains(): boolean {
    return this.byKey.size > 1
  }

  choose(label: string | undefined): HostChoice {
    if (label === undefined || !SUBDOMAIN_LABELS.test(label)) return this.main
    const host = this.byKey.get(label) ?? this.#patterns.find((one) => acceptsLabel(one, label))
    return host ? { host: this.#narrow(host, label), label } : this.main
  }

  /** The hosts of `routes`, which has the convention routes `added` in place of `removed`. See `replaceRoutes`. */
  replacing(routes: Route[], removed: Route[], added: Route[]): Hosts | undefined {
    const trees = new Map<string, TreeNode>()
    for (const host of this.byKey.values()) {
      const isServed = (route: Route): boolean => serves(host, route)
      const tree = replaceRoutes(host.tree, removed.filter(isServed), added.filter(isServed))
      if (!tree) return undefined
      trees.set(host.key, tree)
    }
    return new Hosts(routes, this.blocks, trees)
  }

  /** The host without the routes that reject this subdomain. Subdomains that the same routes reject share a tree. */
  #narrow(host: Host, label: string): Host {
    const constrained = this.#constrained.get(host)
    if (!constrained) return host
    const rejections = constrained.map((route) => failedCheck(labelChecks(route), label) !== undefined)
    return getOrMake(this.#narrowed, `${rejections.join()} ${host.key}`, () => {
      const tree = createNode()
      for (const route of this.routes) {
        if (serves(host, route) && !rejections[constrained.indexOf(route)]) addRoute(tree, route)
      }
      return { ...host, tree }
    })
  }
}
