import { METHODS } from 'node:http'
import { traceLines } from '../conventions/explain/trace.js'
import { formatProblem } from '../conventions/problems.js'
import { describeTarget, type Route } from '../conventions/table/route.js'
import { listRoute } from '../server/app-methods.js'
import { explainMiss, failedConditions } from '../server/explain.js'
import { loadSite } from '../server/inspect.js'
import { UsageError, type Project } from '../server/project.js'
import type { RequestContext } from '../server/request/context.js'
import { decide } from '../server/request/decide.js'
import { detachedContext } from '../server/request/detached.js'
import { terminalLogger } from '../server/terminal-logger.js'
import { relativeName } from '../support/paths.js'
import { suggest } from '../support/suggest.js'
import { alignColumns, printable } from '../support/terminal.js'
import { print } from './output.js'

function readHeader(line: string): [string, string] {
  const [, name, value] = /^([\w-]+):\s*(.*)$/.exec(line) ?? []
  if (!name) throw new UsageError(`--header ${line} is not a header. Write it as 'Name: value'.`)
  return [name, value!]
}

/** Takes a URL as people paste it: a path with or without its slash, or a host with or without its scheme. */
function normalUrl(url: string): string {
  if (/^(\/|https?:\/\/)/i.test(url)) return url
  return /^([\w.-]*localhost|[\w.-]+:\d+)(:\d+)?(\/|$)|^[\w-]+(\.[\w-]+)+\//.test(url) ? `http://${url}` : `/${url}`
}

async function describeMatch(ctx: RequestContext, route: Route): Promise<string[]> {
  await ctx.site.linker.route(route)
  const { verb, path, host, name, target, file, template, middleware, when } = listRoute(ctx.site, route)
  const params = Object.entries(ctx.params).map(([key, value]) => `${key} = ${JSON.stringify(value)}`)
  const facts = {
    route: `${verb} ${path}`,
    host,
    name,
    file,
    template: template === file ? '' : template,
    params: params.join(', '),
    middleware: middleware.join(', '),
    when,
  }
  const passedOver = [...(await failedConditions(ctx))].map(
    ([rule, part]) => `  ${describeTarget(rule)}: its condition failed: ${part}`,
  )
  const rows = Object.entries(facts).flatMap(([label, text]) => (text ? [[`  ${label}`, text]] : []))
  return [
    `is answered by ${target}`,
    '',
    ...alignColumns(rows),
    ...(passedOver.length > 0 ? ['', 'Passed over:', ...passedOver] : []),
  ]
}

async function verdict(ctx: RequestContext): Promise<[exitCode: number, lines: string[]]> {
  if (ctx.refusal) return [1, [`is refused: ${ctx.refusal.message}`]]
  const { project, settings, table } = ctx.site
  const decision = await decide(ctx)
  if (decision.kind === 'route') return [0, await describeMatch(ctx, decision.route)]
  if (decision.kind === 'file')
    return [0, [`is answered by the file ${relativeName(project.root, decision.file)}, with no middleware`]]
  if (decision.kind === 'slash') return [0, [`is redirected (308) to ${decision.location}`]]
  const allow = decision.allowed.join(', ')
  if (allow && ctx.verb === 'OPTIONS') return [0, [`is answered with 204 and Allow: ${allow}`]]
  const heading = allow ? `matches no route for its verb (405). Allow: ${allow}` : 'matches no route (404)'
  const matchers =
    !allow && settings.matchers.length > 0 ? ['', "The config's matchers were not run, and may still answer it."] : []
  const nearMissFiles = table.problems
    .filter(({ code }) => code === 'near-miss-name')
    .flatMap((one) => ['', ...formatProblem(project.root, one).split('\n')])
  return [1, [heading, ...matchers, ...traceLines(await explainMiss(ctx)), ...nearMissFiles]]
}

export async function explain(project: Project, givenVerb: string, url: string, headers: string[]): Promise<number> {
  const verb = givenVerb.toUpperCase()
  if (!METHODS.includes(verb))
    throw new UsageError(
      `"${givenVerb}" is not an HTTP verb. ${suggest(verb, METHODS, 'Write: wayfold explain POST /users')}`,
    )
  const site = await loadSite(project)
  if (site.blocking.length > 0) throw project.error(site.blocking)
  const ctx = detachedContext(
    site,
    terminalLogger('warn', process.stderr),
    verb,
    normalUrl(url),
    Object.fromEntries(headers.map(readHeader)),
  )
  const [exitCode, [first, ...rest]] = await verdict(ctx)
  print([`${verb} ${normalUrl(url)} ${first}`, ...rest].map(printable))
  return exitCode
}
