import type * as Dotenv from 'dotenv'
import { warning, type Problem } from '../../../conventions/problems.js'
import { requirePackage } from '../../../support/require.js'

/** A value in quotes that are closed, which may span lines. */
const QUOTED_VALUE = /^([^#=:\n]*[=:]\s*)(['"`])(?:\\\2|(?!\2)[^])*\2(?=[^\S\n]*(?:#|$))/gm

/** Node 20's own `parseEnv` loses the variable after a line of spaces, and reads some comments as variables. */
export function parseEnvText(text: string): Record<string, string> {
  return requirePackage<typeof Dotenv>('dotenv').parse(text)
}

/** Warns of lines that are likely read otherwise than was meant. It never shows a value, which may be a secret. */
export function checkEnvText(text: string, file: string): Problem[] {
  const lineEnds = (quoted: string): string => quoted.replace(/[^\n]/g, '')
  const unquoted = text
    .replace(/\r\n?/g, '\n')
    .replace(QUOTED_VALUE, (whole, start: string) => `${start.trim()} ${lineEnds(whole)}`)
  return unquoted.split('\n').flatMap((line, index) => {
    const doubt = doubtAbout(line)
    return doubt ? [warning('unclear-env', { file, line: index + 1 }, ...doubt)] : []
  })
}

function doubtAbout(line: string): [message: string, fix: string] | undefined {
  if (/^\s*(#|$)/.test(line)) return undefined
  const [entry] = Object.entries(parseEnvText(line))
  if (!entry) return ['This line sets no variable, so it is skipped.', 'Write NAME=value, or start the line with "#".']
  const [name, value] = entry
  if (/^['"`\u2018\u2019\u201c-\u201e]/.test(value)) {
    const message = `The value of ${name} keeps the quote that it starts with.`
    return [message, 'Put the whole value between two plain quotes of one kind.']
  }
  if (/^[^#]*[^\s#]#/.test(line)) {
    const message = `The value of ${name} ends at its "#", which starts a comment.`
    return [message, 'Put the value in quotes, or a space before the comment.']
  }
  return undefined
}
