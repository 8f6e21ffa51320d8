import { parseEnvText } from '../config/env-file.js'
import { SOURCE_FILE } from './used-files.js'

const USE_OF_ENV = /\benv\b(?:\??\.(\w+)|\[['"](\w+)['"]\])?/g

/** The modules that could have read a changed variable while they loaded. */
export function readersOfEnv(texts: Map<string, string>, before = '', after = ''): string[] {
  const old = parseEnvText(before)
  const now = parseEnvText(after)
  const changed = Object.keys({ ...old, ...now }).filter((name) => old[name] !== now[name])
  if (changed.length === 0) return []
  const mayBeChanged = ([, dotted, quoted]: RegExpMatchArray): boolean => {
    const name = dotted ?? quoted
    return name === undefined || changed.includes(name)
  }
  return sourcesWhere(texts, (text) => /\bprocess\b/.test(text) && [...text.matchAll(USE_OF_ENV)].some(mayBeChanged))
}

/** The modules whose compiled code depends on the `tsconfig`. */
export function usersOfDecorators(texts: Map<string, string>): string[] {
  return sourcesWhere(texts, (text) => /^\s*@\w/m.test(text))
}

function sourcesWhere(texts: Map<string, string>, holds: (text: string) => boolean): string[] {
  return [...texts].filter(([file, text]) => SOURCE_FILE.test(file) && holds(text)).map(([file]) => file)
}
