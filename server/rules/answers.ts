import path from 'node:path'
import type { RuleHeader } from '../../conventions/definitions/additions.js'
import type { Answer } from '../../conventions/definitions/answers.js'
import { encodeComponent } from '../../conventions/urls/query.js'
import { HttpError } from '../http-error.js'
import type { RequestContext } from '../request/context.js'
import { EmptyResult, FileResult, type Result } from '../request/results.js'
import { redirectTo } from './destinations.js'
import { encodeForUrl, encodeWholePath, fill, type Encode } from './placeholders.js'

/** Sets a rule's status, headers and cookies, which go with any target. */
export function addToAnswer(ctx: RequestContext, { status, redirect, headers, cookies }: Answer): void {
  if (status !== undefined && redirect === undefined) ctx.status(status)
  for (const header of headers) addHeader(ctx, header)
  for (const { name, value, options } of cookies) {
    // `ctx.cookie` does the encoding.
    const text = fill(ctx, value, String)
    ctx.cookie(name, text, options)
  }
}

/** What a rule with no `use` answers. An error status alone gets the app's error page. */
export function ruleResult(ctx: RequestContext, { destination, file, status }: Answer): Result {
  if (destination) return redirectTo(ctx, destination, status)
  if (file !== undefined) return new FileResult(path.dirname(file), path.basename(file), false, true)
  if (status !== undefined && status >= 400) throw new HttpError(status)
  return new EmptyResult()
}

export function answerRule(ctx: RequestContext, rule: Answer): Result {
  addToAnswer(ctx, rule)
  return ruleResult(ctx, rule)
}

function addHeader(ctx: RequestContext, { name, value, destination }: RuleHeader): void {
  const text = fill(ctx, value, encoderFor(name)) + (destination ? redirectTo(ctx, destination).location : '')
  ctx.header(name, text)
}

const encodeForLink: Encode = (value, placeholder, before) =>
  placeholder.name === 'url.path' ? encodeWholePath(value) : encodeForUrl(value, placeholder, before)

/** Inside quotes, as in `filename="{name}"`, a value cannot end them. `ctx.header` encodes line ends. */
const encodeForText: Encode = (value, _placeholder, before) => {
  const isQuoted = before.split('"').length % 2 === 0
  return isQuoted ? value.replace(/["\\]/g, encodeComponent) : value
}

function encoderFor(header: string): Encode {
  if (header === 'link' || header === 'content-location') return encodeForLink
  return header === 'set-cookie' || header === 'refresh' ? encodeComponent : encodeForText
}
