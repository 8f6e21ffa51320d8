import { createInterface } from 'node:readline'
import { setBlocking } from '../../server/internals.js'
import { once } from '../../support/require.js'
import { styleFor, type Style } from '../../support/terminal.js'
import { endQuietlyOnClosedPipe } from '../output.js'

/** A command's terminal. `out` and `err` write their text unchanged, with no newline added. */
export interface Io {
  out(text: string): void
  err(text: string): void
  /** The next line of standard input, or `null` at its end. */
  input(): Promise<string | null>
  /** Colours text for a terminal. It leaves it plain for a pipe, and under `NO_COLOR`. */
  style: Style
}

/** One reader for the process, so that a second command gets the lines that the first one left. */
const inputLines = once((): AsyncIterator<string, undefined> =>
  createInterface({ input: process.stdin, crlfDelay: Infinity })[Symbol.asyncIterator](),
)

function writerTo(stream: NodeJS.WriteStream): (text: string) => void {
  endQuietlyOnClosedPipe()
  // A command that writes in a tight loop gives Node no turn to drain a queue, or to report that the reader has gone.
  setBlocking(stream)
  return (text) => {
    stream.write(String(text))
    if ((stream.errored as NodeJS.ErrnoException | null)?.code === 'EPIPE') process.exit(0)
  }
}

export function openIo(overrides: Partial<Io> = {}): { io: Io; close(): void } {
  let isReading = false
  const input = async (): Promise<string | null> => {
    const lines = inputLines()
    if (!isReading) process.stdin.resume()
    isReading = true
    return (await lines.next()).value ?? null
  }
  const io: Io = {
    out: overrides.out?.bind(overrides) ?? writerTo(process.stdout),
    err: overrides.err?.bind(overrides) ?? writerTo(process.stderr),
    input: overrides.input?.bind(overrides) ?? input,
    style: overrides.style?.bind(overrides) ?? styleFor(overrides.out ? {} : process.stdout),
  }
  const close = (): void => {
    // An input that is still open would keep the process alive.
    if (isReading) process.stdin.pause()
  }
  return { io, close }
}
