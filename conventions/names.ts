import { ownValue } from '../support/values.js'

export interface ActionName {
  verb: string
  /** The name without its verb prefix, in kebab case. Twins share it, and it names the template. */
  stem: string
  /** The whole name is a verb, as in `get()`. */
  bare: boolean
}

const NAME_PATTERN_PART = /^(?:[*?]|\[[^[\].*?]+\]|[^[\]|.*?]+)$/

export const NAME_PATTERN_RULE =
  'Between the dots of a name pattern, write a word, "?" for any word, "*" for any run of words, or a choice such as "[a|b]".'

const UNSAFE_WORDS: Record<string, string> = {
  store: 'post',
  save: 'post',
  insert: 'post',
  update: 'put',
  destroy: 'delete',
  remove: 'delete',
  erase: 'delete',
}

/** `APIKeys` is `api-keys`. Dots and underscores stay. */
export function splitCapitals(name: string): string {
  if (name === name.toLowerCase()) return name
  return name
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1-$2')
    .replace(/(\p{Lu})(\p{Lu}\p{Ll})/gu, '$1-$2')
    .toLowerCase()
}

export function kebab(name: string): string {
  return splitCapitals(name).replaceAll('_', '-')
}

export function camel(name: string): string {
  return name.replace(/[-_]+(.)/gu, (_, letter: string) => letter.toUpperCase())
}

export function pascal(name: string): string {
  return camel(name).replace(/^./u, (letter) => letter.toUpperCase())
}

export function readActionName(method: string): ActionName {
  const prefix = /^(get|post|put|patch|delete)(?=\p{Lu}|$)/u.exec(method)?.[1]
  if (!prefix) return { verb: 'GET', stem: kebab(method), bare: false }
  const rest = method.slice(prefix.length)
  return { verb: prefix.toUpperCase(), stem: kebab(rest || prefix), bare: rest === '' }
}

export function isNamePattern(pattern: unknown): pattern is string {
  return typeof pattern === 'string' && pattern.split('.').every((part) => NAME_PATTERN_PART.test(part))
}

export function matchesName(pattern: string, name: string): boolean {
  if (!isNamePattern(pattern)) throw new Error(`${JSON.stringify(pattern)} is not a name pattern. ${NAME_PATTERN_RULE}`)
  const parts = name.split('.')
  // ends[n] says that the pattern so far can use up exactly n parts, so no pattern backtracks.
  let ends = [true, ...parts.map(() => false)]
  for (const wanted of pattern.split('.')) {
    const choices = wanted.startsWith('[') ? wanted.slice(1, -1).split('|') : [wanted]
    const next = [false]
    parts.forEach((part, index) => {
      const fits = wanted === '*' || wanted === '?' || choices.includes(part)
      next.push((ends[index]! && fits) || (wanted === '*' && next[index]!))
    })
    ends = next
  }
  return ends[parts.length]!
}

/** A name with a verb prefix for a GET action that sounds as if it changes something. */
export function saferName(method: string): string | undefined {
  const word = kebab(method).split('-')[0]!
  // In `delete_all`, the word is no prefix, as no capital follows it.
  if (word === 'delete') return camel(kebab(method))
  const prefix = ownValue(UNSAFE_WORDS, word)
  return prefix && prefix + pascal(method)
}
