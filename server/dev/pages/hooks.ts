import type { IncomingMessage } from 'node:http'
import { ProblemError } from '../../../conventions/problems.js'
import { printPattern } from '../../../conventions/router/patterns/tokens.js'
import { describeTarget } from '../../../conventions/table/route.js'
import { printable } from '../../../support/terminal.js'
import { SourceError } from '../../../support/text.js'
import { messageOf } from '../../../support/values.js'
import { KINDS } from '../../../views/kinds.js'
import { explainMiss, failedConditions } from '../../app/explain.js'
import type { DevHooks } from '../../app/snapshot.js'
import { missingNameWarnings } from '../../app/template-checks/missing-names.js'
import { templateProblem } from '../../app/templates.js'
import { applyWarningRules } from '../../app/warnings.js'
import type { RequestState } from '../../request/state.js'
import { errorBodyOf } from '../../response/error-body.js'
import { wantsHtml } from '../../response/errors.js'
import { FileOutput } from '../../response/files.js'
import { HttpError, isClientError } from '../../response/http-error.js'
import { upgrades } from '../../streaming/upgrade.js'
import { isTab } from '../browser/inject.js'
import type { Terminal } from '../terminal.js'
import { dataSourceOf, type DataSource } from './data.js'
import { errorReportsOf } from './error-report.js'
import { errorPage, type MatchedRoute } from './error.js'
import { missPage } from './miss.js'

type Explanation = Awaited<ReturnType<DevHooks['explain']>>

/** Browsers ask for these by themselves, and an explanation on each load would bury the ones that matter. */
const ASKED_BY_BROWSERS = /^\/(favicon\.ico|apple-touch-icon.*|\.well-known\/appspecific\/.*)$/

function requestLine({ verb, url }: RequestState): string {
  return `${verb} ${url.path}`
}

function present(state: RequestState, page: () => string, json: object): Explanation {
  if (!wantsHtml(state.request)) return { type: KINDS.json.contentType, text: JSON.stringify(json) }
  // The app's policy was not written for this page's styles.
  state.reply.removeHeader('content-security-policy')
  return { type: KINDS.html.contentType, text: page() }
}

async function explainNoRoute(state: RequestState, terminal: Terminal, appHasPage: boolean): Promise<Explanation> {
  const request = requestLine(state)
  const failure = errorBodyOf(state.cachedExtras?.miss)
  const isPrinted = appHasPage && !ASKED_BY_BROWSERS.test(state.url.path)
  if (appHasPage && wantsHtml(state.request)) {
    // Only the terminal shows this trace, and the search for near misses grows with the app.
    if (isPrinted) void explainMiss(state, await failedConditions(state)).then((trace) => terminal.miss(request, trace))
    return undefined
  }
  const trace = await explainMiss(state)
  if (isPrinted) terminal.miss(request, trace)
  const json = { ...failure, message: `Nothing answers ${request}`, ...trace }
  return present(state, () => missPage(failure, request, trace), json)
}

function matchedRoute({ match, params }: RequestState): MatchedRoute | undefined {
  // The URLs that an unreadable controller claims are no route of the user's.
  if (!match || match.entry.route.target.kind === 'broken') return undefined
  const { route } = match.entry
  return { name: route.name, target: describeTarget(route), pattern: printPattern(route.patterns[0]!), params }
}

function explainCrash(state: RequestState, error: unknown): Explanation {
  const reports = errorReportsOf(state.snapshot.project.root, error)
  const route = matchedRoute(state)
  const { fix, file, line, column, source, stack } = reports[0]!
  const message = error instanceof ProblemError ? error.message : reports[0]!.message
  const json = { ...errorBodyOf(error), message, fix, file, line, column, source, stack, route }
  return present(state, () => errorPage(requestLine(state), reports, route), json)
}

function reportFailure(terminal: Terminal, error: unknown): void {
  if (error instanceof ProblemError) terminal.moreProblems(error.problems)
  else if (error instanceof SourceError) terminal.moreProblems([templateProblem(terminal.root, error)])
  else if (!isClientError(error)) terminal.crash(error)
  else if (!(error instanceof HttpError)) return
  else if (error.cause) terminal.warn(printable(`${error.message} ${messageOf(error.cause)}`))
  // A browser that is still uploading may show a broken connection in place of the response.
  else if (error.statusCode === 413) terminal.warn(printable(error.message))
}

/** `dataSources` gets each request whose response came from an action or a route's function. */
export function createDevHooks(terminal: Terminal, dataSources: WeakMap<IncomingMessage, DataSource>): DevHooks {
  return {
    explain(state, error, appHasPage) {
      if (error !== undefined && error === state.cachedExtras?.miss) return explainNoRoute(state, terminal, appHasPage)
      return error instanceof HttpError || isClientError(error) ? undefined : explainCrash(state, error)
    },

    responded({ error, failed, match, output, reply, request, snapshot }) {
      const route = match?.entry.route
      const isFromCode = route?.target.kind === 'action' || route?.target.kind === 'function'
      if (isFromCode && !failed && !(output instanceof FileOutput) && isTab(request))
        dataSources.set(request.raw, dataSourceOf(route, snapshot))
      if (match) terminal.targets.set(request.raw, describeTarget(match.entry.route))
      else if (output instanceof FileOutput) terminal.targets.set(request.raw, 'public/')
      if (failed) reportFailure(terminal, error)
      // The dev server never sees the response to a handshake.
      if (upgrades.has(request.raw)) terminal.request(request.raw, request.url, reply.raw)
    },

    printedMissing(snapshot, missing) {
      terminal.moreProblems(applyWarningRules(snapshot, missingNameWarnings(missing, snapshot.table.blocks)))
    },
  }
}
