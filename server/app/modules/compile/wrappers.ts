// ES modules that stand in for a JSON or CommonJS file, so that its names can be imported and it can be replaced.
import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'
import type * as Lexer from 'cjs-module-lexer'
import { parseSource } from '../../../../conventions/scan/parse.js'
import { TYPESCRIPT_FILE } from '../../../../support/packages.js'
import { statOf } from '../../../../support/paths.js'
import { requirePackage } from '../../../../support/require.js'
import { lineAt, readText, SourceError } from '../../../../support/text.js'
import { isPlainObject, messageOf } from '../../../../support/values.js'
import type { Resolvers } from '../resolvers.js'
import { transform } from './transform.js'

export const COMMONJS_RUNTIME = 'wayfold:commonjs'
const LARGE_JSON_BYTES = 32 * 1024

function exporting(value: string, names: string[]): string {
  const lines = [...new Set(names)]
    // A lone surrogate cannot be in an export's name.
    .filter((name) => name !== 'default' && !/\p{Surrogate}/u.test(name))
    .map(
      (name, index) =>
        `const _${index} = value?.[${JSON.stringify(name)}]; export { _${index} as ${JSON.stringify(name)} }`,
    )
  return [`const value = ${value}`, 'export default value', ...lines].join('\n')
}

/** An export for each key of a large dictionary is slow to compile, so those come only from `jsonNamesModule`. */
export function jsonModule(file: string, text: string): string {
  const names = keysOf(file, text)
  return exporting(`JSON.parse(${JSON.stringify(text)})`, text.length > LARGE_JSON_BYTES ? [] : names)
}

export function jsonNamesModule(file: string, text: string): string {
  return `import data from ${JSON.stringify(pathToFileURL(file).href)}\n${exporting('data', keysOf(file, text))}`
}

/** Whether this is a static import of a large JSON file that takes more than its default export. */
export function needsJsonNames(file: string, specifier: string, importer: string): boolean {
  if (!file.endsWith('.json') || file === importer || (statOf(file)?.size ?? 0) <= LARGE_JSON_BYTES) return false
  return parseSource(importer, readText(importer)).program.body.some((node) => {
    if (!('source' in node) || node.source?.value !== specifier) return false
    return node.type !== 'ImportDeclaration' || node.specifiers.some(({ type }) => type !== 'ImportDefaultSpecifier')
  })
}

function keysOf(file: string, text: string): string[] {
  const value = parseJson(file, text)
  return isPlainObject(value) ? Object.keys(value) : []
}

export function parseJson(file: string, text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    // The message is the only place where V8 gives the position.
    const position = Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? 0)
    throw new SourceError(messageOf(error), file, lineAt(text, position), 'syntax-error')
  }
}

export function commonJsModule(file: string, text: string, resolvers: Resolvers): string {
  const body = exporting(`requireFile(${JSON.stringify(file)})`, exportNames(file, text, resolvers, new Set()))
  return `import { requireFile } from '${COMMONJS_RUNTIME}'\n${body}`
}

/** The names that Node would find, with the lexer that it uses. */
function exportNames(file: string, text: string, resolvers: Resolvers, seen: Set<string>): string[] {
  seen.add(file)
  const code = TYPESCRIPT_FILE.test(file) ? transform(file, text, resolvers, 'cjs').code : text
  const { exports, reexports } = orNothing(() => requirePackage<typeof Lexer>('cjs-module-lexer').parse(code)) ?? {}
  const inherited = (reexports ?? []).flatMap((specifier) => {
    const other = orNothing(() => createRequire(file).resolve(specifier)) ?? resolvers.app.resolve(specifier, file)
    return other && /\.c?[jt]s$/.test(other) && !seen.has(other)
      ? exportNames(other, readText(other), resolvers, seen)
      : []
  })
  return [...(exports ?? []), ...inherited]
}

/** What fails here fails again when the file runs, and with a better message. */
function orNothing<T>(work: () => T): T | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}
