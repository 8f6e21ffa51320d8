import { isUtf8 } from 'node:buffer'
import { readFileSync } from 'node:fs'

/** A file whose text cannot be used, with the offending line if that is known. */
export class SourceError extends Error {
  constructor(
    message: string,
    readonly file: string,
    readonly line: number | undefined,
    readonly code: 'syntax-error' | 'bad-encoding' | 'template-error',
    options?: ErrorOptions,
  ) {
    super(message, options)
    this.name = 'SourceError'
  }
}

export function lineAt(text: string, offset: number): number {
  let line = 1
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++
  return line
}

function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : 'utf-8'
}

/** Reads UTF-8, or UTF-16 with a byte-order mark. Anything else is refused, since a guess could change the text. */
export function readText(file: string): string {
  const bytes = readFileSync(file)
  const encoding = encodingOf(bytes)
  const text = new TextDecoder(encoding).decode(bytes)
  if (text.includes('\0')) {
    const cause = 'It holds NUL bytes, as UTF-32 does, or UTF-16 with no byte-order mark.'
    throw new SourceError(`This file is not UTF-8 text. ${cause}`, file, 1, 'bad-encoding')
  }
  if (encoding === 'utf-8' && !isUtf8(bytes)) {
    const cause = 'It seems to be in a legacy code page, such as Windows-1252.'
    const line = lineAt(text, text.indexOf('\uFFFD'))
    throw new SourceError(`This file is not UTF-8 text. ${cause}`, file, line, 'bad-encoding')
  }
  // Lines that end in CR alone, as on old Macs, would otherwise read as one line.
  return text.includes('\n') ? text : text.replaceAll('\r', '\n')
}
