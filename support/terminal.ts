import * as util from 'node:util'

export type Format = Parameters<typeof util.styleText>[0]
export type Style = (format: Format, text: string) => string

/** Colours text only for a terminal, and honours `NO_COLOR` and `FORCE_COLOR`. */
export function styleFor(stream: { isTTY?: boolean }): Style {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env
  const wanted = FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY === true && TERM !== 'dumb'
  if (NO_COLOR || !wanted) return (_format, text) => text
  const paint = util.styleText as (format: Format, text: string, options: object) => string
  return (format, text) => paint(format, text, { validateStream: false })
}

/** Keeps a visitor's text from moving the cursor or faking a line. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`)
}

export function alignColumns(rows: string[][]): string[] {
  const widthOf = (cell: string): number => util.stripVTControlCharacters(cell).length
  const widths: number[] = []
  for (const row of rows) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, widthOf(cell))))
  const pad = (cell: string, column: number): string => cell + ' '.repeat(widths[column]! - widthOf(cell))
  return rows.map((row) => row.map(pad).join('  ').trimEnd())
}
