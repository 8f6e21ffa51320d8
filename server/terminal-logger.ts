import { format, inspect } from 'node:util'
import type { FastifyBaseLogger } from 'fastify'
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

/** A logger with pino's interface that writes lines for a person, for `dev` and for commands. */
export function terminalLogger(level: string, stream: NodeJS.WriteStream): FastifyBaseLogger {
  const style = styleFor(stream)
  const logger: Dictionary = { level, silent() {}, child: () => logger }
  LEVELS.forEach(([name, colour], rank) => {
    logger[name] = (...given: unknown[]): void => {
      const threshold = LEVELS.findIndex(([one]) => one === logger.level)
      if (threshold !== -1 && rank >= threshold) stream.write(`${style(colour, name)} ${describe(given)}\n`)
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
