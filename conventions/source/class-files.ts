import path from 'node:path'
import { relativeName } from '../../support/paths.js'
import { distance } from '../../support/suggest.js'
import { groupBy } from '../../support/values.js'
import { kebab, pascal } from '../names.js'
import { problem, warning, type Problem } from '../problems.js'
import type { ClassKind } from './classes.js'
import type { ListedFile, Listing } from './files.js'

/** A file that is named like a controller or a command. */
export interface ClassFile extends ListedFile {
  /** Its folders and its own name, in kebab case: `['admin', 'api-keys']`. */
  parts: string[]
  /** As routes.ts names it: `admin/APIKeysController`. */
  label: string
  /** What keeps the whole file from being used. */
  problem?: Problem
}

const SOURCE = /\.m?[jt]s$/

export function withoutExtension(name: string): string {
  return name.replace(SOURCE, '')
}

/** The source files of a listing. JavaScript that stands beside its TypeScript source is left out. */
export function sourceFiles({ files, paths }: Listing): ListedFile[] {
  const hasSource = (file: string): boolean => /\.m?js$/.test(file) && paths.has(file.replace(/js$/, 'ts'))
  return files.filter(({ file }) => SOURCE.test(file) && !hasSource(file))
}

/** The kebab-case parts of `admin/UsersController`, in any of its three spellings. */
export function partsOfClassName(name: string, kind: ClassKind): string[] | undefined {
  const suffix = name.endsWith(kind)
    ? kind
    : ['.', '_'].map((mark) => mark + kind.toLowerCase()).find((end) => name.endsWith(end))
  const parts = suffix && name.slice(0, -suffix.length).split('/')
  return parts && parts.every(Boolean) ? parts.map(kebab) : undefined
}

export function findClassFiles(root: string, listing: Listing, kind: ClassKind, problems: Problem[]): ClassFile[] {
  const found: ClassFile[] = []
  for (const listed of sourceFiles(listing)) {
    const name = withoutExtension(listed.name)
    const parts = partsOfClassName(name, kind)
    if (!parts) problems.push(...warnOfNearMiss(listed, name, kind))
    else if (parts.at(-1) !== 'base') {
      const label = name.endsWith(kind) ? name : name.replace(/[^/]*$/, pascal(parts.at(-1)!) + kind)
      found.push({ ...listed, parts, label, problem: findLostSource(listed, listing) })
    }
  }
  for (const [first, second] of groupBy(found, ({ parts }) => parts.join('/')).values()) {
    if (!first || !second) continue
    const [one, other] = [first, second].map(({ file }) => relativeName(root, file))
    const message = `${one} and ${other} are both the ${kind.toLowerCase()} "${first.parts.join('/')}".`
    first.problem = second.problem = problem('duplicate-file', second, message, 'Rename one, or merge them.')
  }
  return found
}

function findLostSource({ file }: ListedFile, { paths }: Listing): Problem | undefined {
  const twin =
    /\.m?js$/.test(file) && [file.replace(/\.(m?)js$/, '.d.$1ts'), `${file}.map`].find((one) => paths.has(one))
  if (!twin) return undefined
  const message = `${path.basename(file)} is compiled (${path.basename(twin)} is beside it), so it no longer says which methods are private.`
  return problem('compiled-source', { file }, message, 'Put the TypeScript source here: wayfold needs no build step.')
}

function warnOfNearMiss(listed: ListedFile, name: string, kind: ClassKind): Problem[] {
  const base = name.split('/').at(-1)!
  const wanted = kind.toLowerCase()
  const length = [0, -1, 1]
    .map((extra) => wanted.length + extra)
    .find((size) => base.length > size && distance(base.slice(-size).toLowerCase(), wanted) <= 1)
  if (!length) return []
  const better = pascal(base.slice(0, -length).replace(/[-_.]$/, '')) + kind + path.extname(listed.name)
  const message = `${path.basename(listed.name)} is almost named like a ${wanted}, but counts as a helper.`
  return [warning('near-miss-name', listed, message, `Rename it ${better}.`)]
}
