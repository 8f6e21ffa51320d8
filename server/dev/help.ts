import { printPattern } from '../../conventions/patterns/tokens.js'
import { ProblemError, sourceProblem } from '../../conventions/problems.js'
import { describeTarget } from '../../conventions/table/route.js'
import { printable } from '../../support/terminal.js'
import { SourceError } from '../../support/text.js'
import { messageOf } from '../../support/values.js'
import { KINDS } from '../../views/kinds.js'
import { explainMiss } from '../explain.js'
import { HttpError } from '../http-error.js'
import type { RequestContext } from '../request/context.js'
import { failureOf, wantsHtml } from '../request/failures.js'
import { FileOutput } from '../request/files.js'
import type { DevHelp } from '../site.js'
import { findingsOf } from './findings.js'
import { errorPage } from './pages/error.js'
import { missPage } from './pages/miss.js'
import type { Terminal } from './terminal.js'

type Explanation = Awaited<ReturnType<DevHelp['explain']>>

/** Browsers ask for these by themselves, and an explanation on each load would bury the ones that matter. */
const ASKED_BY_BROWSERS = /^\/(favicon\.ico|apple-touch-icon.*|\.well-known\/appspecific\/.*)$/

function present(ctx: RequestContext, page: () => string, json: object): Explanation {
  if (!wantsHtml(ctx.request)) return { type: KINDS.json.contentType, text: JSON.stringify(json) }
  // The app's policy was not written for this page's styles.
  ctx.rawReply.removeHeader('content-security-policy')
  return { type: KINDS.html.contentType, text: page() }
}

export function createDevHelp(terminal: Terminal): DevHelp {
  return {
    async explain(ctx, error, appHasPage) {
      const failure = failureOf(error)
      const request = `${ctx.verb} ${ctx.target.path}`
      if (error !== undefined && error === ctx.knownExtras?.miss) {
        const trace = await explainMiss(ctx)
        if (appHasPage && !ASKED_BY_BROWSERS.test(ctx.target.path)) terminal.miss(request, trace)
        if (appHasPage && wantsHtml(ctx.request)) return undefined
        return present(ctx, () => missPage(failure, ctx.verb, ctx.target.path, trace), {
          ...failure,
          message: `Nothing answers ${request}`,
          ...trace,
        })
      }
      if (error instanceof HttpError) return undefined
      const findings = findingsOf(ctx.site.project.root, error)
      const route = ctx.match?.entry.route
      const matched = route && {
        name: route.name,
        target: describeTarget(route),
        pattern: printPattern(route.patterns[0]!),
        params: ctx.params,
      }
      const { message, file, line, source, stack } = findings[0]!
      const json = {
        ...failure,
        message: error instanceof ProblemError ? error.message : message,
        file,
        line,
        source,
        stack,
        route: matched,
      }
      return present(ctx, () => errorPage(request, findings, matched), json)
    },

    answered(ctx) {
      const { error, failed, match, output, request } = ctx
      if (match) terminal.targets.set(request.raw, describeTarget(match.entry.route))
      else if (output instanceof FileOutput) terminal.targets.set(request.raw, 'public/')
      if (!failed || (error instanceof HttpError && error.statusCode < 500 && !error.cause)) return
      if (error instanceof ProblemError) terminal.moreProblems(error.problems)
      else if (error instanceof SourceError) terminal.moreProblems([sourceProblem(error)])
      else if (error instanceof HttpError && error.statusCode < 500)
        terminal.warn(printable(`${error.message} ${messageOf(error.cause)}`))
      else terminal.crash(error)
    },
  }
}
