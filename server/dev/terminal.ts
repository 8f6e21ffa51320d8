import type { IncomingMessage, ServerResponse } from 'node:http'
import { inspect } from 'node:util'
import { formatProblem, isFatal, problemKey, type Problem } from '../../conventions/problems.js'
import { traceLines, type Trace } from '../../conventions/router/explain/trace.js'
import { printable, styleFor, type Format } from '../../support/terminal.js'
import { count } from '../../support/values.js'
import { appFrames } from '../app/modules/errors.js'
import { fixForError } from '../app/modules/fixes.js'
import { printableLines } from '../loggers.js'

const MAX_URL_LENGTH = 120
const MAX_NAMES = 3

/** All that `dev` prints. */
export class Terminal {
  /** The action or page that handled each request, for its log line. */
  readonly targets = new WeakMap<IncomingMessage, string>()
  /** Under a log level of `warn` or above, only what went wrong is printed. */
  isQuiet = false
  readonly #style = styleFor(process.stdout)
  #shown = new Set<string>()

  constructor(readonly root: string) {}

  banner(url: string, routes: number, note?: string): void {
    const style = this.#style
    const summary = `${count(routes, 'route')}, ready in ${Math.round(performance.now())} ms`
    const lines = [`${style('bold', 'wayfold')} ${style('cyan', url)}`, style('dim', summary)]
    if (note) lines.push(style('yellow', note))
    this.#print(`\n  ${lines.join('\n  ')}\n`)
  }

  request(request: IncomingMessage, url: string, { statusCode }: ServerResponse, milliseconds?: number): void {
    if (this.isQuiet) return
    const status = this.#style(colourOf(statusCode), String(statusCode))
    const shown = printable(url.length > MAX_URL_LENGTH ? `${url.slice(0, MAX_URL_LENGTH)}…` : url)
    const details = [this.targets.get(request), milliseconds && duration(milliseconds)].filter(Boolean).join('  ')
    this.#print(`${status} ${request.method} ${shown}  ${this.#style('dim', printable(details))}`)
  }

  swapped(files: string[], milliseconds: number): void {
    if (this.isQuiet) return
    const time = this.#style('dim', duration(milliseconds))
    this.#print(`${this.#style('magenta', 'swapped')} ${printable(shortList(files))}  ${time}`)
  }

  /** Takes all of the app's current problems, and prints those that are new. */
  problems(problems: Problem[]): void {
    this.moreProblems(problems)
    this.#shown = new Set(problems.map(problemKey))
  }

  moreProblems(problems: Problem[]): void {
    for (const one of problems.filter((problem) => !this.#shown.has(problemKey(problem)))) {
      this.#shown.add(problemKey(one))
      const [heading, ...rest] = printableLines(formatProblem(this.root, one)).split('\n')
      this.#print(`\n${this.#style(isFatal(one) ? 'red' : 'yellow', heading!)}\n${rest.join('\n')}\n`)
    }
  }

  miss(line: string, trace: Trace): void {
    if (!this.isQuiet) this.#print(printableLines([`\nNothing answers ${line}`, ...traceLines(trace), ''].join('\n')))
  }

  /** An error from the app's code, without the frames of wayfold, Node and packages. */
  crash(error: unknown): void {
    const files = appFrames(error).map(({ file }) => file)
    const isKept = (line: string): boolean =>
      files.length === 0 || !/^\s+at /.test(line) || files.some((file) => line.includes(file))
    this.#print(this.#style('red', printableLines(inspect(error)).split('\n').filter(isKept).join('\n')))
    const fix = fixForError(error)
    if (fix) this.warn(printable(fix))
  }

  warn(message: string): void {
    this.#print(this.#style('yellow', message))
  }

  #print(text: string): void {
    process.stdout.write(`${text}\n`)
  }
}

function colourOf(statusCode: number): Format {
  if (statusCode >= 500) return 'red'
  return statusCode >= 400 ? 'yellow' : 'green'
}

function shortList(files: string[]): string {
  if (files.length === 0) return 'the routes'
  if (files.length <= MAX_NAMES) return files.join(', ')
  const named = files.slice(0, MAX_NAMES - 1)
  return `${named.join(', ')} and ${files.length - named.length} more`
}

function duration(milliseconds: number): string {
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`
}
