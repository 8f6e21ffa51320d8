import path from 'node:path'
import { format, inspect } from 'node:util'
import type { FastifyBaseLogger, FastifyReply, FastifyRequest } from 'fastify'
import type * as Pino from 'pino'
import { isFatal, problem, ProblemError } from '../conventions/problems.js'
import { once, requirePackage } from '../support/require.js'
import { printable, styleFor, type Format } from '../support/terminal.js'
import { isObject, messageOf, type Dictionary } from '../support/values.js'
import type { Settings } from './app/config/settings.js'

const LEVELS: [Pino.Level, Format][] = [
  ['trace', 'dim'],
  ['debug', 'dim'],
  ['info', 'cyan'],
  ['warn', 'yellow'],
  ['error', 'red'],
  ['fatal', 'red'],
]

type LogSettings = Pick<Settings, 'logLevel' | 'fastify'> & Partial<Pick<Settings, 'file' | 'problems'>>
type LoggerOptions = Pino.LoggerOptions & { stream?: Pino.DestinationStream; file?: string }

const library = once(() => requirePackage<typeof Pino>('pino'))

/** They shorten a request or a reply to the fields that Fastify's own logger keeps. */
const SERIALIZERS = {
  req: ({ method, url, headers, host, ip, socket }: Partial<FastifyRequest>): object => ({
    method,
    url,
    version: headers?.['accept-version'],
    host,
    remoteAddress: ip,
    remotePort: socket?.remotePort,
  }),
  res: ({ statusCode }: FastifyReply): object => ({ statusCode }),
}

function pinoOptions({ logLevel, fastify }: LogSettings): LoggerOptions {
  const own = (isObject(fastify?.logger) ? fastify.logger : {}) as LoggerOptions
  return { ...own, level: logLevel, serializers: { ...SERIALIZERS, ...own.serializers } }
}

/** Only pino knows which of its options are valid. */
function withConfigProblem(settings: LogSettings, create: () => FastifyBaseLogger): FastifyBaseLogger {
  try {
    return create()
  } catch (error) {
    const { file } = settings
    if (!file) throw error
    const message = `pino refuses "fastify.logger": ${messageOf(error)}`
    const location = { file, keys: ['fastify', 'logger'] }
    throw new ProblemError(path.dirname(file), [problem('bad-value', location, message, 'Correct that option.')])
  }
}

/** The logger of `start`. */
export function jsonLogger(settings: LogSettings): FastifyBaseLogger {
  if (settings.fastify?.loggerInstance) return settings.fastify.loggerInstance
  const { stream, file, ...options } = pinoOptions(settings)
  return withConfigProblem(settings, () =>
    library().pino(options, stream ?? (file ? library().destination(file) : undefined)),
  )
}

/** Writes lines for a person, for `dev` and for commands. What the config keeps out of the log stays out of these too. */
export function terminalLogger(settings: LogSettings, stream: NodeJS.WriteStream): FastifyBaseLogger {
  if (settings.fastify?.loggerInstance) return settings.fastify.loggerInstance
  const plain = plainLogger(settings.logLevel, stream)
  if (!isObject(settings.fastify?.logger)) return plain
  const { level, redact, serializers, hooks, mixin, customLevels } = pinoOptions(settings)
  const options = Object.entries({ level, redact, serializers, hooks, mixin, customLevels })
  const write = (line: string): void => {
    const { level: rank, msg = '', err, ...fields } = JSON.parse(line) as Dictionary
    const [name] = LEVELS[Number(rank) / 10 - 1] ?? ['info']
    const error = isObject(err) && typeof err.stack === 'string' ? Object.assign(new Error(), err) : err
    plain[name]({ ...fields, err: error }, '%s', msg)
  }
  const given = Object.fromEntries(options.filter(([, value]) => value !== undefined))
  try {
    return withConfigProblem(settings, () => library().pino({ ...given, base: null, timestamp: false }, { write }))
  } catch (error) {
    // `dev` then serves only the problem, and needs a logger for that.
    if (settings.problems?.some(isFatal)) return plain
    throw error
  }
}

/** It has pino's interface, without the time that loading pino takes. */
function plainLogger(level: string, stream: NodeJS.WriteStream): FastifyBaseLogger {
  const style = styleFor(stream)
  const logger: Dictionary = {
    level,
    silent() {},
    bindings: () => ({}),
    child(this: Pino.Logger, own: object) {
      return Object.assign(Object.create(this), { bindings: () => ({ ...this.bindings(), ...own }) })
    },
  }
  LEVELS.forEach(([name, colour], rank) => {
    logger[name] = (...args: unknown[]): void => {
      const threshold = LEVELS.findIndex(([one]) => one === logger.level)
      if (threshold !== -1 && rank >= threshold) stream.write(`${style(colour, name)} ${describe(args)}\n`)
    }
  })
  return logger as unknown as FastifyBaseLogger
}

/** Takes pino's arguments: an optional error or object of fields, then a message with its values. */
function describe([first, ...rest]: unknown[]): string {
  if (!isObject(first)) return printable(format(first, ...rest))
  const { err, ...fields }: Dictionary = first instanceof Error ? { err: first } : first
  // Fastify logs a refused request with its error, whose stack would make the client's mistake look like a crash.
  const status = isObject(fields.res) ? Number(fields.res.statusCode) : 0
  const isRefusal = status >= 400 && status < 500 && isObject(err) && rest.at(-1) === err.message
  // Fastify passes its whole request and reply, and relies on pino to shorten them.
  delete fields.req
  delete fields.res
  const details = Object.keys(fields).length > 0 ? inspect(fields, { breakLength: Infinity }) : ''
  const line = printable([format(...rest), details].filter(Boolean).join(' '))
  return [line, err && !isRefusal ? printableLines(inspect(err)) : ''].filter(Boolean).join('\n')
}

export function printableLines(text: string): string {
  return text.split(/\r?\n/).map(printable).join('\n')
}

/** Logs an error, and never throws: a logger reads the error's properties, and any of those may be a getter. */
export function logError(log: FastifyBaseLogger, error: unknown, message: string, fields?: object): void {
  try {
    log.error({ err: error, ...fields }, message)
  } catch {
    log.error({ ...fields }, `${message}, with an error that cannot be logged`)
  }
}
