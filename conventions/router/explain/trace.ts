import { tryFiles, tryRoutes } from './attempts.js'
import { findNearMisses } from './near-misses.js'
import { propose, type Proposal } from './proposals.js'
import type { Attempt, UnmatchedRequest } from './request.js'

/** Why a URL matches no route. The dev server's 404 page and `wayfold explain` both show it. */
export interface Trace {
  tried: Attempt[]
  nearMisses: string[]
  create: Proposal[]
}

const MAX_SHOWN = 8

export async function traceMiss(request: UnmatchedRequest): Promise<Trace> {
  const all = [...tryRoutes(request), ...tryFiles(request)]
  all.sort((a, b) => b.literals - a.literals || (a.unrelated ?? 0) - (b.unrelated ?? 0))
  // A route that takes only part of the URL is worth showing when nothing came closer.
  const closer = all.filter(({ unrelated, literals }) => !unrelated || literals === all[0]!.literals)
  return {
    tried: closer.slice(0, MAX_SHOWN).map(({ attempt }) => attempt),
    nearMisses: await findNearMisses(request),
    create: propose(request),
  }
}

function section(title: string, lines: string[]): string[] {
  return lines.length > 0 ? ['', title, ...lines] : []
}

/** The heading of a proposal. Later ones start with "Or", since they are alternatives and not steps. */
export function proposalHeading({ action }: Proposal, index: number): string {
  return index === 0 ? action : `Or ${action.toLowerCase()}`
}

function proposalLines(proposal: Proposal, index: number): string[] {
  const { file, code } = proposal
  const lines = code ? ['', ...code.trimEnd().split('\n')] : []
  return ['', `${proposalHeading(proposal, index)} ${file}`, ...lines.map((line) => line && `    ${line}`)]
}

/** A trace for the terminal. */
export function traceLines({ tried, nearMisses, create }: Trace): string[] {
  const attempts = tried.flatMap(({ verb, pattern, target, reason }) => [
    `  ${verb} ${pattern}  ${target}`,
    `    ${reason}`,
  ])
  const urls = nearMisses.map((url) => `  ${url}`)
  return [...section('Tried:', attempts), ...section('Did you mean:', urls), ...create.flatMap(proposalLines)]
}
