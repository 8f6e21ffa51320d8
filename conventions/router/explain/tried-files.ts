import path from 'node:path'
import { relativeName } from '../../../support/paths.js'
import type { Controller } from '../../catalog/controllers.js'
import type { Template } from '../../catalog/templates.js'
import { kebab, readActionName } from '../../names.js'
import { pageDraft } from '../../table/convention-routes.js'
import { expand } from '../patterns/paths.js'
import { literalTokens, printPattern, type Token } from '../patterns/tokens.js'
import { closest, type Comparison } from './compare.js'
import type { Attempt, RankedAttempt, UnmatchedRequest } from './request.js'

function compareTokens(tokens: Token[], segments: readonly string[]): Comparison | undefined {
  try {
    const paths = expand(tokens, (name) => ({ name, checks: [] }))
    return closest(paths, segments)
  } catch {
    // A file's name that makes no valid pattern is reported where it is a page.
    return undefined
  }
}

function tryMembers({ block, parts, label, shape }: Controller, { segments }: UnmatchedRequest): RankedAttempt[] {
  const tryAt = (words: string[], attempt: Omit<Attempt, 'pattern'>): RankedAttempt[] => {
    const tokens = [...block.prefix, ...literalTokens(words)]
    const found = compareTokens(tokens, segments)
    return found ? [{ attempt: { ...attempt, pattern: printPattern(tokens) }, literals: found.literals }] : []
  }
  if (!shape || !segments.includes(parts.at(-1)!)) return []
  if (shape.abstract) return tryAt(parts, { verb: 'GET', target: label, reason: 'the class is abstract' })
  return shape.hidden.flatMap(({ name, reason }) => {
    const { stem, verb, bare } = readActionName(name.replace(/^[_#]+/, ''))
    const attempt = { verb, target: `${label}.${name}`, reason: `it is ${reason}, so it has no URL` }
    const found = [...new Set([stem, name])].flatMap((spelling) => tryAt([...parts, spelling], attempt))
    // As an action, it would answer at the controller's own URL.
    const needsNoWord = bare || (stem === 'index' && segments.at(-1) === parts.at(-1))
    return found.length === 0 && needsNoWord ? tryAt(parts, attempt) : found
  })
}

function tryTemplate(template: Template, { table, segments }: UnmatchedRequest): RankedAttempt[] {
  const [owner] = template.owners
  const why = owner ? `belongs to ${owner.controller.label}@${owner.method.name}` : template.hidden
  // At the URL of its own action, what became of that action says more.
  const isAtAction =
    owner && !owner.bare && segments.at(-1) === owner.stem && segments.at(-2) === owner.controller.parts.at(-1)
  if (!why || isAtAction) return []
  return pageDraft(template).patterns.flatMap((own) => {
    const tokens = [...template.block.prefix, ...own]
    const found = compareTokens(tokens, segments)
    if (!found || found.misfit) return []
    const target = relativeName(table.context.root, template.file)
    const attempt = { verb: 'GET', pattern: printPattern(tokens), target, reason: `it ${why}, so it is not a page` }
    return [{ attempt, literals: found.literals }]
  })
}

/** A file such as UsersControler.ts, where the URL has the segment that it was meant for. */
function tryMisnamed({ table, verb, segments }: UnmatchedRequest): RankedAttempt[] {
  return table.problems.flatMap(({ code, file, message, fix }) => {
    if (code !== 'near-miss-name') return []
    const meant = kebab(path.parse(file).name).replace(/[-.]?c[a-z]{7,10}$/, '')
    const literals = segments.indexOf(meant) + 1
    if (literals === 0) return []
    const pattern = `/${segments.slice(0, literals).join('/')}`
    const target = relativeName(table.context.root, file)
    return [{ attempt: { verb, pattern, target, reason: `${message} ${fix}` }, literals }]
  })
}

/** What has no URL at all, but stands where this one points: private methods, and templates that are not pages. */
export function tryFiles(request: UnmatchedRequest): RankedAttempt[] {
  const { controllers, templates } = request.table.catalog
  return [
    ...controllers.flatMap((controller) => tryMembers(controller, request)),
    ...templates.flatMap((template) => tryTemplate(template, request)),
    ...tryMisnamed(request),
  ]
}
