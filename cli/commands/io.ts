import { createInterface, type Interface } from 'node:readline'
import { styleFor, type Style } from '../../support/terminal.js'
import { endQuietlyOnClosedPipe } from '../output.js'

/** A command's terminal. `out` and `err` write as given, with no line end added. */
export interface Io {
  out(text: string): void
  err(text: string): void
  /** The next line of standard input, or `null` at its end. */
  input(): Promise<string | null>
  /** Colours text for a terminal. It leaves it plain for a pipe, and under `NO_COLOR`. */
  style: Style
}

export function openIo(given: Partial<Io> = {}): { io: Io; close(): void } {
  let reader: Interface | undefined
  let lines: AsyncIterator<string, undefined> | undefined
  if (!given.out || !given.err) endQuietlyOnClosedPipe()
  const writer = (stream: NodeJS.WriteStream) => (text: string) => {
    stream.write(String(text))
    // A command that writes in a tight loop never lets the error event through.
    if ((stream.errored as NodeJS.ErrnoException | null)?.code === 'EPIPE') process.exit(0)
  }
  const input = async (): Promise<string | null> => {
    reader ??= createInterface({ input: process.stdin, crlfDelay: Infinity })
    lines ??= reader[Symbol.asyncIterator]()
    return (await lines.next()).value ?? null
  }
  const io: Io = {
    out: given.out?.bind(given) ?? writer(process.stdout),
    err: given.err?.bind(given) ?? writer(process.stderr),
    input: given.input?.bind(given) ?? input,
    style: given.style?.bind(given) ?? styleFor(given.out ? {} : process.stdout),
  }
  return { io, close: () => reader?.close() }
}
