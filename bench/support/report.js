import { median, quantile } from './statistics.js'

export const NOT_MEASURED = '-'

export function figure(value) {
  if (!Number.isFinite(value)) return NOT_MEASURED
  const maximumFractionDigits = Math.abs(value) < 100 ? 1 : 0
  return value.toLocaleString('en-US', { maximumFractionDigits })
}

export const ratio = (value) => (Number.isFinite(value) ? value.toFixed(value < 0.1 ? 3 : 2) : NOT_MEASURED)

/** The median, and the range that holds the middle half of the rounds. */
export const ratioWithSpread = (ratios) =>
  `${ratio(median(ratios))} (${ratio(quantile(ratios, 0.25))} to ${ratio(quantile(ratios, 0.75))})`

/** Several figures in one cell, such as one for each size of app. */
export const joined = (items, format) => items.map(format).join('/')

export const printNote = (text) => console.log(`\n${text}`)

/** Prints a Markdown table, padded so that it also reads well in a terminal. */
export function printTable(header, rows) {
  if (rows.length === 0) return
  const widths = header.map((_, column) => Math.max(3, ...[header, ...rows].map((row) => row[column].length)))
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`
  printNote([header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n'))
}

/** A failure is printed and fails the run, but what else can be measured still is. */
export function reportFailure(what, error) {
  printNote(`**${what} failed:** ${error.message}`)
  process.exitCode = 1
}
