import path from 'node:path'
import type { Answer } from '../../conventions/definitions/answers.js'
import { HttpError } from '../http-error.js'
import type { RequestContext } from '../request/context.js'
import { EmptyResult, FileResult, type Result } from '../request/results.js'
import { fillRedirect, fillText } from './placeholders.js'

/** Sets a rule's status, headers and cookies, which go with any target. */
export function addToAnswer(ctx: RequestContext, { status, redirect, headers = {}, cookies = {} }: Answer): void {
  if (status !== undefined && redirect === undefined) ctx.status(status)
  for (const [name, text] of Object.entries(headers)) {
    // These two headers can send a browser elsewhere, or set what `cookies` would have encoded.
    const filled =
      name.toLowerCase() === 'location'
        ? fillRedirect(ctx, text, undefined).location
        : fillText(ctx, text, name.toLowerCase() === 'set-cookie')
    ctx.header(name, filled)
  }
  for (const [name, cookie] of Object.entries(cookies)) {
    const { value, ...options } = typeof cookie === 'string' ? { value: cookie } : cookie
    ctx.cookie(name, fillText(ctx, value), options)
  }
}

/** What a rule with no `use` answers. An error status alone gets the app's error page. */
export function ruleResult(ctx: RequestContext, { redirect, file, status = 200 }: Answer): Result {
  if (redirect !== undefined) return fillRedirect(ctx, redirect, status === 200 ? undefined : status)
  if (file !== undefined) return new FileResult(path.dirname(file), path.basename(file), false, true)
  if (status >= 400) throw new HttpError(status)
  return new EmptyResult()
}

export function answerRule(ctx: RequestContext, rule: Answer): Result {
  addToAnswer(ctx, rule)
  return ruleResult(ctx, rule)
}
