import path from 'node:path'
import { relativeName } from '../../../support/paths.js'
import { distance } from '../../../support/suggest.js'
import { groupBy } from '../../../support/values.js'
import { kebab, pascal } from '../../names.js'
import { problem, warning, type Problem } from '../../problems.js'
import type { ClassKind } from './classes.js'
import type { ListedFile, Listing } from '../files.js'

/** A file that is named like a controller or a command. */
export interface ClassFile extends ListedFile {
  /** Its folders and its own name, in kebab case: `['admin', 'api-keys']`. */
  parts: string[]
  /** The same as they are written: `['admin', 'APIKeys']`. */
  writtenParts: string[]
  /** As routes.ts names it: `admin/APIKeysController`. */
  label: string
  /** A problem that makes the whole file unusable. */
  problem?: Problem
}

const SOURCE = /\.m?[jt]s$/
const JAVASCRIPT = /\.(m?)js$/
const UNSUPPORTED_SOURCE = /\.(c[jt]s|[jt]sx)$/

export function withoutExtension(name: string): string {
  return name.replace(SOURCE, '')
}

/** The source files of a listing, without JavaScript files that have a TypeScript source beside them. */
export function sourceFiles({ files, paths }: Listing): ListedFile[] {
  const hasSource = (file: string): boolean => JAVASCRIPT.test(file) && paths.has(file.replace(JAVASCRIPT, '.$1ts'))
  return files.filter(({ file }) => SOURCE.test(file) && !hasSource(file))
}

/** The kebab-case parts of `admin/UsersController`, in any of its three spellings. */
export function partsOfClassName(name: string, kind: ClassKind): string[] | undefined {
  return writtenPartsOf(name, kind)?.map(kebab)
}

function writtenPartsOf(name: string, kind: ClassKind): string[] | undefined {
  const noun = kind.toLowerCase()
  const suffix = [kind, `.${noun}`, `_${noun}`].find((one) => name.endsWith(one))
  if (!suffix) return undefined
  const parts = name.slice(0, -suffix.length).split('/')
  return parts.includes('') ? undefined : parts
}

export function findClassFiles(root: string, listing: Listing, kind: ClassKind, problems: Problem[]): ClassFile[] {
  const found: ClassFile[] = []
  for (const listed of sourceFiles(listing)) {
    const name = withoutExtension(listed.name)
    const parts = partsOfClassName(name, kind)
    if (!parts) problems.push(...warnOfSpelling(listed, kind))
    else if (parts.at(-1) !== 'base') {
      const label = name.endsWith(kind) ? name : name.replace(/[^/]*$/, pascal(parts.at(-1)!) + kind)
      const writtenParts = writtenPartsOf(name, kind)!
      found.push({ ...listed, parts, writtenParts, label, problem: findLostSource(listed, listing) })
    }
  }
  for (const listed of listing.files) problems.push(...warnOfExtension(listed, kind))
  markDuplicates(root, found, kind)
  return found
}

function markDuplicates(root: string, files: ClassFile[], kind: ClassKind): void {
  for (const [name, [first, second]] of groupBy(files, ({ parts }) => parts.join('/'))) {
    if (!first || !second) continue
    const [one, other] = [first, second].map(({ file }) => relativeName(root, file))
    const message = `${one} and ${other} are both the ${kind.toLowerCase()} "${name}".`
    first.problem = problem('duplicate-file', second, message, 'Rename one, or merge them.')
    second.problem = first.problem
  }
}

function findLostSource({ file }: ListedFile, { paths }: Listing): Problem | undefined {
  if (!JAVASCRIPT.test(file)) return undefined
  const twin = [file.replace(JAVASCRIPT, '.d.$1ts'), `${file}.map`].find((one) => paths.has(one))
  if (!twin) return undefined
  const message = `${path.basename(file)} is compiled (${path.basename(twin)} is beside it), so it no longer says which methods are private.`
  return problem('compiled-source', { file }, message, 'Put the TypeScript source here: wayfold needs no build step.')
}

function warnOfSpelling(listed: ListedFile, kind: ClassKind): Problem[] {
  const base = path.basename(withoutExtension(listed.name))
  const noun = kind.toLowerCase()
  const isNearNoun = (text: string): boolean => distance(text.toLowerCase(), noun) <= 1
  // A file called just Controller.ts is a base class.
  if (isNearNoun(base)) return []
  const suffix = [noun.length, noun.length - 1, noun.length + 1].map((size) => base.slice(-size)).find(isNearNoun)
  if (!suffix) return []
  const better = pascal(base.slice(0, -suffix.length).replace(/[-_.]$/, '')) + kind + path.extname(listed.name)
  const message = `${path.basename(listed.name)} is almost named like a ${noun}, but counts as a helper.`
  return [warning('near-miss-name', listed, message, `Rename it ${better}.`)]
}

function warnOfExtension(listed: ListedFile, kind: ClassKind): Problem[] {
  const name = listed.name.replace(UNSUPPORTED_SOURCE, '')
  if (name === listed.name || !partsOfClassName(name, kind)) return []
  const message = `${path.basename(listed.name)} is named like a ${kind.toLowerCase()}, but only .ts, .mts, .js and .mjs files are read.`
  return [warning('near-miss-name', listed, message, `Rename it ${path.basename(name)}.ts.`)]
}
