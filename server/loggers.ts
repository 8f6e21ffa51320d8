import { format, inspect } from 'node:util'
import type { FastifyBaseLogger, FastifyReply, FastifyRequest } from 'fastify'
import type * as Pino from 'pino'
import { requirePackage } from '../support/require.js'
import { printable, styleFor, type Format } from '../support/terminal.js'
import { isObject, type Dictionary } from '../support/values.js'

const LEVELS: [level: string, Format][] = [
  ['trace', 'dim'],
  ['debug', 'dim'],
  ['info', 'cyan'],
  ['warn', 'yellow'],
  ['error', 'red'],
  ['fatal', 'red'],
]

/** The JSON logger of `start`. It shortens a request or a reply to the fields that Fastify's own logger keeps. */
export function jsonLogger(level: string): FastifyBaseLogger {
  const { pino } = requirePackage<typeof Pino>('pino')
  const req = ({ method, url, headers, host, ip, socket }: Partial<FastifyRequest>): object => {
    return {
      method,
      url,
      version: headers?.['accept-version'],
      host,
      remoteAddress: ip,
      remotePort: socket?.remotePort,
    }
  }
  return pino({ level, serializers: { req, res: ({ statusCode }: FastifyReply) => ({ statusCode }) } })
}

/** A logger with pino's interface that writes lines for a person, for `dev` and for commands. */
export function terminalLogger(level: string, stream: NodeJS.WriteStream): FastifyBaseLogger {
  const style = styleFor(stream)
  const logger: Dictionary = { level, silent() {}, child: () => logger }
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
  // Fastify passes its whole request and reply, and relies on pino to shorten them.
  delete fields.req
  delete fields.res
  const details = Object.keys(fields).length > 0 ? inspect(fields, { breakLength: Infinity }) : ''
  const line = printable([format(...rest), details].filter(Boolean).join(' '))
  return [line, err ? printableLines(inspect(err)) : ''].filter(Boolean).join('\n')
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
