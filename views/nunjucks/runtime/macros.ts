import type { Dictionary } from '../../../support/values.js'
import { Frame } from './frame.js'
import { markSafe } from './safe-strings.js'
import { runSync, type Steps } from './steps.js'

/** Stands for an argument that was not passed. One that is passed as `undefined` does not get its default. */
export const OMITTED = Symbol('omitted')

const START = Symbol('start')
const NO_KEYWORDS: Dictionary = {}

/** JavaScript calls it as a function, and gets its text at once. Templates go through `startMacro`, and can wait. */
export interface Macro {
  (...args: unknown[]): object
  [START](args: unknown[], calledFrom?: Frame): Steps
}

/** Tells the generated code that a call's value is still to be rendered. */
export class MacroCall {
  constructor(readonly steps: Steps) {}
}

export function isMacro(value: unknown): value is Macro {
  return typeof value === 'function' && START in value
}

export function startMacro(macro: Macro, args: unknown[], calledFrom: Frame): MacroCall {
  return new MacroCall(macro[START](args, calledFrom))
}

export function createMacro(
  definedIn: Frame,
  isCaller: boolean,
  parameters: string[],
  body: (frame: Frame, args: unknown[]) => Steps,
): Macro {
  const { owner } = definedIn
  const start = (args: unknown[], calledFrom?: Frame): Steps => {
    const parent = isCaller ? (innermostFrameOf(owner, calledFrom) ?? definedIn) : undefined
    const frame = new Frame(parent, isCaller, owner, calledFrom)
    const keywords = isKeywords(args.at(-1)) ? (args.pop() as Dictionary) : NO_KEYWORDS
    if (Object.hasOwn(keywords, 'caller')) frame.variables.caller = keywords.caller
    for (const name of parameters.slice(args.length))
      args.push(Object.hasOwn(keywords, name) ? keywords[name] : OMITTED)
    return body(frame, args)
  }
  const macro = (...args: unknown[]): object =>
    markSafe(runSync(start(args), 'JavaScript that calls a macro', 'Call the macro from the template.'))
  macro[START] = start
  return macro
}

function isKeywords(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Object.hasOwn(value, '__keywords')
}

/**
 * In Nunjucks, the body of a `call` tag sees the variables around the tag if the macro is defined elsewhere, but the
 * macro's variables if both are in the same root or block.
 */
function innermostFrameOf(owner: object | undefined, frame: Frame | undefined): Frame | undefined {
  while (frame && frame.owner !== owner) frame = frame.calledFrom ?? frame.parent
  return frame
}
