import path from 'node:path'
import { isFile } from '../../support/paths.js'
import type { Dictionary } from '../../support/values.js'
import { problem, warning, within, type Place, type Problem } from '../problems.js'
import {
  COOKIE,
  readCookies,
  readDestination,
  readHeaders,
  type RuleCookie,
  type RuleHeader,
  type WrittenCookie,
} from './additions.js'
import { placeholdersOfDestination, type Destination } from './destinations.js'
import { mapOf, TEXT, type Field } from './fields.js'
import { placeholdersIn, suggestPlaceholder, type Placeholder } from './placeholders.js'
import type { Reading } from './reading.js'

export interface AnswerOptions {
  redirect: string
  file: string
  status: number
  headers: Dictionary<string>
  cookies: Dictionary<WrittenCookie>
}

/** What a rule sends, or adds to what its target sends. */
export interface Answer {
  /** As it was written. */
  redirect?: string
  destination?: Destination
  /** An absolute path. */
  file?: string
  status?: number
  headers: RuleHeader[]
  cookies: RuleCookie[]
  place: Place
}

export const ANSWER_FIELDS: Record<keyof AnswerOptions, Field> = {
  redirect: TEXT,
  file: TEXT,
  status: [
    (value) => Number.isInteger(value) && Number(value) >= 200 && Number(value) <= 599,
    'a number from 200 to 599',
  ],
  headers: mapOf(TEXT),
  cookies: mapOf(COOKIE),
}

export function readAnswer(options: Partial<AnswerOptions>, place: Place, reading: Reading): Answer | undefined {
  const { redirect, file, status, headers, cookies } = options
  const { problems } = reading
  if ([redirect, file, status, headers, cookies].every((value) => value === undefined)) return undefined
  if (redirect !== undefined && status !== undefined && (status < 300 || status > 399)) {
    const message = `A redirect needs a status from 300 to 399, not ${status}.`
    problems.push(problem('bad-value', within(place, 'status'), message, 'Use 301, 302, 303, 307 or 308.'))
  }
  return {
    redirect,
    destination: redirect === undefined ? undefined : readDestination(redirect, within(place, 'redirect'), problems),
    file: file === undefined ? undefined : readFile(file, within(place, 'file'), reading),
    status,
    headers: readHeaders(headers ?? {}, within(place, 'headers'), problems),
    cookies: readCookies(cookies ?? {}, within(place, 'cookies'), problems),
    place,
  }
}

function readFile(name: string, place: Place, { root, problems }: Reading): string {
  const file = path.resolve(root, name)
  if (!isFile(file)) {
    const message = `There is no file ${name}, so this rule answers 404.`
    problems.push(warning('missing-file', place, message, "Give its path from the app's root."))
  }
  return file
}

function placeholdersOf({ destination, headers, cookies }: Answer): Placeholder[] {
  const destinations = [destination, ...headers.map((header) => header.destination)].filter((one) => one !== undefined)
  const values = [...headers, ...cookies].flatMap(({ value }) => value)
  return [...destinations.flatMap(placeholdersOfDestination), ...placeholdersIn(values)]
}

export function checkPlaceholders(answer: Answer, parameters: string[], subject: string): Problem[] {
  const unknown = placeholdersOf(answer).filter(({ name, source }) => !source && !parameters.includes(name))
  return unknown.map(({ name }) => {
    const message = `${subject} fills in "${name}", which is neither a parameter of its path nor a value that "when" reads.`
    return problem('unknown-placeholder', answer.place, message, suggestPlaceholder(name, parameters))
  })
}
