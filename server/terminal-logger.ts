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
    logger[name] = (first: unknown, ...rest: unknown[]): void => {
      const threshold = LEVELS.findIndex(([one]) => one === logger.level)
      if (threshold === -1 || rank < threshold) return
      const given = first instanceof Error ? { err: first } : isObject(first) ? first : undefined
      // Fastify passes its whole request and reply, and relies on pino to shorten them.
      const { err, ...fields } = Object.fromEntries(
        Object.entries(given ?? {}).filter(([key]) => key !== 'req' && key !== 'res'),
      )
      const message = printable(given ? format(...rest) : format(first, ...rest))
      const details = Object.keys(fields).length > 0 ? ` ${inspect(fields, { breakLength: Infinity })}` : ''
      stream.write(`${style(colour, name)} ${message}${details}\n${err ? `${printableLines(inspect(err))}\n` : ''}`)
    }
  })
  return logger as unknown as FastifyBaseLogger
}

export function printableLines(text: string): string {
  return text.split(/\r?\n/).map(printable).join('\n')
}
