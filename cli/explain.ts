import { METHODS } from 'node:http'
import { traceLines } from '../conventions/router/explain/trace.js'
import { actionOf, describeTarget, type Route } from '../conventions/table/route.js'
import { loadSnapshot } from '../server/app/check.js'
import { explainMiss, failedConditions } from '../server/app/explain.js'
import { listRoute } from '../server/app/methods.js'
import { UsageError, type Project } from '../server/app/project.js'
import { terminalLogger } from '../server/loggers.js'
import { detachedState } from '../server/request/detached.js'
import { decide } from '../server/request/handle.js'
import type { RequestState } from '../server/request/state.js'
import { relativeName } from '../support/paths.js'
import { suggest } from '../support/suggest.js'
import { alignColumns, printable } from '../support/terminal.js'
import { print } from './output.js'

export interface ExplainFlags {
  dir: string
  header?: string[]
}

interface Explanation {
  isAnswered: boolean
  /** Follows the verb and the URL. */
  heading: string
  details?: string[]
}

const USAGE = 'Write: wayfold explain [VERB] URL, with --dir for an app in another folder.'

function readHeader(line: string): [string, string] {
  const [, name, value] = /^([\w-]+):\s*(.*)$/.exec(line) ?? []
  if (!name) throw new UsageError(`--header ${line} is not a header. Write it as 'Name: value'.`)
  return [name, value!]
}

/** Takes a URL as people paste it: a path with or without its slash, or a host with or without its scheme. */
function normalUrl(url: string): string {
  if (/^(\/|https?:\/\/)/i.test(url)) return url
  const [first = ''] = url.split(/[/?#]/)
  // A dotted name with nothing after it is more likely a file, such as robots.txt.
  const isHost = /(^|\.)localhost$|:\d+$/.test(first) || (first.includes('.') && url.startsWith(`${first}/`))
  return isHost ? `http://${url}` : `/${url}`
}

function readRequest(words: string[]): { verb: string; url: string } {
  if (words.length > 2) throw new UsageError(`There are too many arguments. ${USAGE}`)
  if (words.length === 1 && METHODS.includes(words[0]!)) throw new UsageError(`The URL is missing. ${USAGE}`)
  const verb = words.length === 2 ? words[0]!.toUpperCase() : 'GET'
  if (!METHODS.includes(verb))
    throw new UsageError(`"${words[0]}" is not an HTTP verb. ${suggest(verb, METHODS, USAGE)}`)
  return { verb, url: normalUrl(words.at(-1)!) }
}

async function describeMatch(state: RequestState, route: Route): Promise<Explanation> {
  await state.snapshot.linker.route(route)
  const { verb, path, host, name, target, file, template, middleware, when, stream } = listRoute(state.snapshot, route)
  const params = Object.entries(state.params).map(([key, value]) => `${key} = ${JSON.stringify(value)}`)
  const services = actionOf(route)?.inputs.flatMap((input) => (input.kind === 'service' ? [input.service] : []))
  const facts = {
    route: `${verb} ${path}`,
    host,
    name,
    file,
    template: template === file ? '' : template,
    params: params.join(', '),
    middleware: middleware.join(', '),
    services: [...new Set(services)].join(', '),
    when,
    stream,
  }
  const passedOver = [...(await failedConditions(state))].map(
    ([rule, part]) => `  ${describeTarget(rule)}: its condition failed: ${part}`,
  )
  const rows = Object.entries(facts).flatMap(([label, text]) => (text ? [[`  ${label}`, text]] : []))
  const details = ['', ...alignColumns(rows), ...(passedOver.length > 0 ? ['', 'Passed over:', ...passedOver] : [])]
  return { isAnswered: true, heading: `is answered by ${target}`, details }
}

async function describeMiss(state: RequestState, allowed: string[]): Promise<Explanation> {
  const allow = allowed.join(', ')
  if (allow && state.verb === 'OPTIONS')
    return { isAnswered: true, heading: `is answered with 204 and Allow: ${allow}` }
  const details = traceLines(await explainMiss(state))
  if (allow) return { isAnswered: false, heading: `matches no route for its verb (405). Allow: ${allow}`, details }
  if (state.snapshot.settings.matchers.length > 0)
    details.unshift('', "The config's matchers were not run, and may still answer it.")
  return { isAnswered: false, heading: 'matches no route (404)', details }
}

async function describeRequest(state: RequestState): Promise<Explanation> {
  if (state.earlyError) return { isAnswered: false, heading: `is refused: ${state.earlyError.message}` }
  const decision = await decide(state)
  switch (decision.kind) {
    case 'route':
      return describeMatch(state, decision.route)
    case 'file': {
      const name = relativeName(state.snapshot.project.root, decision.file)
      return { isAnswered: true, heading: `is answered by the file ${name}, with no middleware` }
    }
    case 'trailing-slash':
      return { isAnswered: true, heading: `is redirected (308) to ${decision.location}` }
    case 'miss':
      return describeMiss(state, decision.allowed)
  }
}

export async function explain(project: Project, words: string[], { header = [] }: ExplainFlags): Promise<number> {
  const { verb, url } = readRequest(words)
  const headers = Object.fromEntries(header.map(readHeader))
  const snapshot = await loadSnapshot(project)
  if (snapshot.blocking.length > 0) throw project.error(snapshot.blocking)
  const state = detachedState(snapshot, terminalLogger({ logLevel: 'warn' }, process.stderr), verb, url, headers)
  const { isAnswered, heading, details = [] } = await describeRequest(state)
  print([`${verb} ${url} ${heading}`, ...details].map(printable))
  return isAnswered ? 0 : 1
}
