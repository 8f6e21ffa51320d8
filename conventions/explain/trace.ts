import { relativeName } from '../../support/paths.js'
import { nearMisses } from '../../support/suggest.js'
import { kebab, readActionName } from '../names.js'
import { expand, type Path } from '../patterns/paths.js'
import { literalTokens, printPattern, type Token } from '../patterns/tokens.js'
import { pageDraft } from '../table/page-routes.js'
import { serves, type HostChoice } from '../table/hosts.js'
import { blockOfMiss } from '../table/misses.js'
import { describeTarget, type Route } from '../table/route.js'
import type { RouteTable } from '../table/table.js'
import { answersVerb, findBest } from '../table/tree.js'
import { compare, likeliestUrl, type Comparison } from './compare.js'
import { propose, type Proposal } from './proposals.js'

export interface Attempt {
  verb: string
  pattern: string
  target: string
  reason: string
}

/** Why nothing answers a URL. The dev server's 404 page and `wayfold explain` both show it. */
export interface Trace {
  tried: Attempt[]
  nearMisses: string[]
  create: Proposal[]
}

export interface Question {
  table: RouteTable
  host: HostChoice
  verb: string
  segments: readonly string[]
  templateExtensions: string[]
  /** The part of each conditional route's `when` that failed. */
  failedConditions: Map<Route, string>
}

type Scored = Attempt & Comparison

const MOST_SHOWN = 8

function best(paths: Path[], segments: readonly string[]): Comparison | undefined {
  const all = paths
    .flatMap((path) => compare(path, segments) ?? [])
    .filter(({ literals, reason }) => literals > 0 || !reason)
  return all.find(({ reason }) => !reason) ?? all.find(({ tooShort }) => !tooShort) ?? all[0]
}

function whyUnrouted(route: Route, { routes }: RouteTable): string {
  const { target, template } = route
  const movers = routes.filter(
    (other) =>
      other.kind === 'explicit' &&
      (target.kind === 'action' ? other.homes[0]?.action === target.action : other.template === template),
  )
  const places = [...new Set(movers.map(({ verb, patterns }) => `${verb} ${printPattern(patterns[0]!)}`))]
  return places.length > 0
    ? `routes.ts moved it to ${places.join(' and ')}`
    : `routes.ts has conventions: ${JSON.stringify(route.block.conventions)} here`
}

function tryRoutes({ table, host, verb, segments, failedConditions }: Question): Scored[] {
  const unrouted = new Set(table.unrouted)
  return [...table.routes, ...unrouted].flatMap((route) => {
    const found = best(route.paths, segments)
    if (!found) return []
    const reasons = unrouted.has(route)
      ? [whyUnrouted(route, table)]
      : [
          found.reason,
          !serves(host.host, route) &&
            `it is on another host: ${route.subdomain ? `the subdomain ${route.subdomain.text}` : 'the main one'}`,
          !answersVerb(route.verb, verb) && `it answers ${route.verb}, not ${verb}`,
          failedConditions.has(route) && `its condition failed: ${failedConditions.get(route)}`,
        ]
    const reason = reasons.filter(Boolean).join('; ') || 'the URL has an empty segment'
    return [
      { ...found, verb: route.verb, pattern: printPattern(route.patterns[0]!), target: describeTarget(route), reason },
    ]
  })
}

/** What has no URL at all, but stands where this one points: private methods, and templates that are not pages. */
function tryHidden({ table, segments }: Question): Scored[] {
  const attempt = (tokens: Token[], target: string, reason: string, verb = 'GET', exact = true): Scored[] => {
    let found: Comparison | undefined
    try {
      found = best(
        expand(tokens, (name) => ({ name, checks: [] })),
        segments,
      )
    } catch {
      // A file's name that makes no valid pattern is reported where it is a page.
    }
    return found && !(exact && found.reason)
      ? [{ literals: found.literals, verb, pattern: printPattern(tokens), target, reason }]
      : []
  }
  const members = table.catalog.controllers.flatMap(({ block, parts, label, shape }) => {
    const base = [...block.prefix, ...literalTokens(parts)]
    if (!segments.includes(parts.at(-1)!)) return []
    if (shape?.abstract) return attempt(base, label, 'the class is abstract', 'GET', false)
    return (shape?.hidden ?? []).flatMap(({ name, reason }) => {
      const { stem, verb } = readActionName(name.replace(/^_+/, ''))
      const spellings = [...new Set([stem, name])]
      return spellings.flatMap((spelt) =>
        attempt(
          [...base, ...literalTokens([spelt])],
          `${label}.${name}`,
          `it is ${reason}, so it has no URL`,
          verb,
          false,
        ),
      )
    })
  })
  const templates = table.catalog.templates.flatMap((template) => {
    const [owner] = template.owners
    const why = owner ? `belongs to ${owner.controller.label}@${owner.method.name}` : template.hidden
    const name = relativeName(table.declaring.root, template.file)
    const patterns = why ? pageDraft(template).patterns : []
    return patterns.flatMap((tokens) =>
      attempt([...template.block.prefix, ...tokens], name, `it ${why}, so it is not a page`),
    )
  })
  return [...members, ...templates]
}

function findNearMisses({ table, host, verb, segments }: Question): string[] {
  const asked = `/${segments.join('/')}`
  const paths = table.routes
    .filter((route) => serves(host.host, route) && answersVerb(route.verb, verb))
    .flatMap((route) => route.paths)
  const urls = paths
    .filter((path) => path.some((segment) => typeof segment === 'string'))
    .map((path) => likeliestUrl(path, segments))
  const tidied = `/${segments.filter(Boolean).map(kebab).join('/')}`.replace(/\.(njk|html?|php)$/, '')
  const answers = (url: string): boolean => findBest(host.host.tree, verb, url.split('/').filter(Boolean)) !== undefined
  return [...new Set([tidied, ...nearMisses(asked, urls)])].filter((url) => url !== asked && answers(url)).slice(0, 3)
}

export function traceMiss(question: Question): Trace {
  const { table, host, verb, segments, templateExtensions } = question
  const hidden = tryHidden(question)
  const all = [...tryRoutes(question), ...hidden].sort((a, b) => b.literals - a.literals)
  // A route that is only the start of the URL is worth showing when nothing came closer.
  const tried = all.filter(({ tooShort, literals }) => !tooShort || literals === all[0]!.literals).slice(0, MOST_SHOWN)
  const [block] = blockOfMiss(table, host, segments)
  const canCreate = !segments.includes('') && (host.label === undefined || block.subdomain !== undefined)
  return {
    tried: tried.map(({ verb, pattern, target, reason }) => ({ verb, pattern, target, reason })),
    nearMisses: findNearMisses(question),
    create: canCreate ? propose(table, block, verb, segments, templateExtensions[0] ?? '.njk', hidden.length > 0) : [],
  }
}

export function traceLines({ tried, nearMisses, create }: Trace): string[] {
  const section = (title: string, lines: string[]): string[] => (lines.length > 0 ? ['', title, ...lines] : [])
  const codeLines = (code: string): string[] =>
    code
      ? [
          '',
          ...code
            .trimEnd()
            .split('\n')
            .map((line) => `    ${line}`),
        ]
      : []
  return [
    ...section(
      'Tried:',
      tried.flatMap(({ verb, pattern, target, reason }) => [`  ${verb} ${pattern}  ${target}`, `    ${reason}`]),
    ),
    ...section(
      'Did you mean:',
      nearMisses.map((url) => `  ${url}`),
    ),
    ...create.flatMap(({ action, file, code }, index) => [
      '',
      `${index === 0 ? action : `Or ${action.toLowerCase()}`} ${file}`,
      ...codeLines(code),
    ]),
  ]
}
