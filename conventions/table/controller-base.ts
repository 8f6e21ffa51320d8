import type { Action, Controller } from '../catalog/controllers.js'
import { segmentInputs } from '../catalog/inputs.js'
import { hasParameter, partTokens, partWord } from '../catalog/path-parts.js'
import { kebab } from '../names.js'
import { warning, type Problem, type SourceLocation } from '../problems.js'
import { literalTokens, parameterNames, printPattern, type Token } from '../router/patterns/tokens.js'
import { blockParameters } from './action-routes.js'
import type { RouteDraft } from './create-route.js'
import type { Placement } from './placement.js'

/** Where a controller's actions start, below its block's prefix. */
export interface ControllerBase {
  tokens: Token[]
  /** The URL of its folder, which `HomeController.index` answers. */
  folderTokens: Token[]
  /** The start of its routes' names. */
  words: string[]
}

type DraftAt = (base: ControllerBase) => RouteDraft

export function literalBase({ parts }: Controller): ControllerBase {
  return { tokens: literalTokens(parts), folderTokens: literalTokens(parts.slice(0, -1)), words: parts }
}

function parameterBase({ urlParts }: Controller): ControllerBase {
  const words = urlParts.map((part) => (hasParameter(part) ? partWord(part) : part))
  return { tokens: partTokens(urlParts), folderTokens: partTokens(urlParts.slice(0, -1)), words }
}

/**
 * Drafts a route of a controller, with its `[parameter]` folders as parameters. The brackets stay text where a block's
 * prefix spells them out, and, with a warning, where they make no valid pattern. So the action always has a
 * conventional origin, from which it keeps its guards when routes.ts moves it.
 */
export function draftUnder(
  controller: Controller,
  draftAt: DraftAt,
  placement: Placement,
  problems: Problem[],
): RouteDraft {
  const { block, parts, urlParts } = controller
  if (!urlParts.some(hasParameter) || placement.spellsOut(block, parts, urlParts.findIndex(hasParameter))) {
    return draftAt(literalBase(controller))
  }
  const base = parameterBase(controller)
  const draft = draftAt(base)
  const flaws = draft.patterns.map((tokens) => findFlaw(tokens, blockParameters(block)))
  const patterns = draft.patterns.filter((_, index) => !flaws[index])
  if (patterns.length > 0) return { ...draft, patterns, folderParameters: parameterNames(base.tokens) }

  const literal = draftAt(literalBase(controller))
  // An unreadable controller has a problem of its own to show.
  if (controller.shape)
    problems.push(literalBrackets(draft.location, flaws[0]!, [...block.prefix, ...literal.patterns[0]!]))
  return literal
}

type Flaw = [rule: string, fix: string]

function findFlaw(tokens: Token[], ofBlock: string[]): Flaw | undefined {
  const rest = tokens.findIndex(({ kind }) => kind === 'rest')
  if (rest !== -1 && (rest < tokens.length - 1 || tokens[rest - 1]?.kind !== 'slash')) {
    const fix = 'Give the action a rest parameter, such as ...path: string[], in place of the folder.'
    return ['A catch-all takes whole segments, and nothing can follow it', fix]
  }
  const names = [...ofBlock, ...parameterNames(tokens)]
  if (names.includes('__proto__')) return ['A parameter cannot be called "__proto__"', 'Rename the folder.']
  const twice = names.find((name, index) => names.indexOf(name) < index)
  return twice ? [`A route cannot have the parameter "${twice}" twice`, 'Rename one of them.'] : undefined
}

function literalBrackets(location: SourceLocation, [rule, fix]: Flaw, pattern: Token[]): Problem {
  const message = `${rule}, so the brackets in this file's path are plain text: ${printPattern(pattern)}.`
  return warning('literal-brackets', location, message, fix)
}

/** Under `[article-id]/`, the parameter `articleId` looks as if it got the folder's value, but takes another segment. */
export function warnOfFolderSpellings({ controller, method, inputs }: Action, folderParameters: string[]): Problem[] {
  return segmentInputs(inputs).flatMap(({ parameter: { name, line } }) => {
    const meant = folderParameters.find((other) => kebab(other) === kebab(name))
    if (!meant || folderParameters.includes(name)) return []
    const message = `The parameter "${name}" of ${method.name}() is almost named like the folder's [${meant}], but takes a segment of its own.`
    // A parameter's name cannot have a hyphen.
    const fix = `Rename the folder [${name}]${meant.includes('-') ? '' : `, or the parameter "${meant}"`}.`
    return [warning('near-miss-name', { file: controller.file, line }, message, fix)]
  })
}
