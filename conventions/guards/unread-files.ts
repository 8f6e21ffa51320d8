import { readdirSync } from 'node:fs'
import path from 'node:path'
import { findSource, isFile, isInside, realPath, relativeName, statOf } from '../../support/paths.js'
import { lineAt } from '../../support/text.js'
import { kebab } from '../names.js'
import { readOrReport, warning, type Problem } from '../problems.js'
import { printPattern } from '../router/patterns/tokens.js'
import type { Files } from '../scan/files.js'
import { namedMembers } from '../scan/classes/classes.js'
import { indexModule } from '../scan/modules/declarations.js'
import { classOf } from '../scan/classes/find-class.js'
import { Lookup } from '../scan/modules/lookup.js'
import { parseSource, withoutComments } from '../scan/parse.js'
import type { RouteTable } from '../table/table.js'

const LIKE_MIDDLEWARE_FILE = /^(?:[_+]?(?:middlewares?|guards?)(?:\.\w+)?|_auth)\.[cm]?[jt]sx?$/i
const LIKE_ROUTES_FILE = /^[_.]?(?:wayfold\.|app\.)?(?:routes?|router|routing)(?:\.config)?\.(?:[cm]?[jt]sx?|json)$/i
const LIKE_ROUTES = /\bdefineRoutes\b|\b(?:routes|blocks|middleware)["']?\s*:\s*[[{]/
const NOT_SOURCE_FOLDER = /^(\..*|node_modules|public|dist|build|out|coverage|tests?|__tests__)$/
const LIST_EXPORT = /^export\s+(?:default|const\s+middlewares?\s*=)\s*\[/m
const MIDDLEWARE_EXPORT = /^export\s+(?:const|let|var|(?:async\s+)?function)\s+(middlewares?)\b/m

/** Files whose name or place suggests that they guard something, although wayfold does not read them. */
export function findGuardLikeFiles({ blocks, routesFiles, context }: RouteTable, files: Files): string[] {
  const routed = blocks.flatMap(({ controllersFolder, viewsFolder }) =>
    [controllersFolder ?? [], viewsFolder ?? []].flat(),
  )
  const inRouted = routed.flatMap((folder) => [...files.list(folder).paths])
  const tops = new Set([...blocks.flatMap(({ dir }) => dir ?? []), ...routed.map((folder) => path.dirname(folder))])
  const inTops = [...tops].flatMap(entriesOf)
  const inSubfolders = inTops.filter(isSourceFolder).flatMap(entriesOf)
  const middlewareFolder = path.join(context.root, 'middleware')
  const skipped = [...files.list(middlewareFolder).paths].filter((file) =>
    /^_(middleware|global)\./.test(path.basename(file)),
  )

  const likeMiddleware = [...inRouted, ...inTops].filter((file) => LIKE_MIDDLEWARE_FILE.test(path.basename(file)))
  const likeRoutes = [...inRouted, ...inTops, ...inSubfolders].filter(isLikeRoutesFile)
  const found = [...likeMiddleware, ...skipped, ...likeRoutes.filter((file) => LIKE_ROUTES.test(files.peek(file)))]
  const isSource = (file: string): boolean => isFile(file) && !/\.(d|test|spec)\./.test(path.basename(file))
  return [...new Set(found.filter(isSource).map(realPath))].filter((file) => !routesFiles.includes(file))
}

function isLikeRoutesFile(file: string): boolean {
  const isInRoutesFolder = path.basename(path.dirname(file)) === 'routes' && /\.[cm]?[jt]s$/.test(file)
  return isInRoutesFolder || LIKE_ROUTES_FILE.test(path.basename(file))
}

/** A folder with a package.json or a config of its own is another project. */
function isSourceFolder(folder: string): boolean {
  if (NOT_SOURCE_FOLDER.test(path.basename(folder)) || !statOf(folder)?.isDirectory()) return false
  return !isFile(path.join(folder, 'package.json')) && !findSource(path.join(folder, 'wayfold.config'))
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => path.join(folder, name))
  } catch {
    return []
  }
}

/** For one of those files that nothing imports. */
export function warnOfUnreadFile(table: RouteTable, file: string, text: string): Problem {
  const name = relativeName(table.context.root, file)
  if (isLikeRoutesFile(file) && !LIKE_MIDDLEWARE_FILE.test(path.basename(file))) {
    const message = `${name} is not read, so the routes and guards in it do not exist.`
    return warning('unread-guard', { file }, message, routesFileFix(table, file))
  }
  const message = `Nothing imports ${name}, and middleware does not run because of where its file is, so it guards nothing.`
  return warning('unread-guard', { file }, message, middlewareFileFix(table, file, text))
}

function middlewareFileFix(table: RouteTable, file: string, text: string): string {
  const prefix = prefixOfFolder(table, path.dirname(file))
  const entry = (list: string): string =>
    prefix === '/' ? `middleware: [${list}]` : `blocks: [{ prefix: '${prefix}', middleware: [${list}] }]`
  // A file in middleware/ holds one middleware, never a list.
  if (LIST_EXPORT.test(text)) return `Delete it, and write its list in routes.ts: ${entry('...')}`
  let stem = prefix.split('/').findLast((part) => /^[\w-]+$/.test(part)) ?? 'guard'
  while (table.context.middlewareFiles.has(stem)) stem += '-guard'
  return `Move it to middleware/${stem}.ts, and write in routes.ts: ${entry(`'${stem}'`)}`
}

function routesFileFix({ routesFiles, context: { root } }: RouteTable, file: string): string {
  const folder = path.dirname(file)
  const winner = routesFiles.find((one) => path.dirname(one) === folder)
  if (winner) return `Merge it into ${relativeName(root, winner)}, which is read in its place, and delete it.`
  if (folder === root) return 'Rename it routes.ts.'
  return `Move its content to routes.ts in the app's root, or make it the routes.ts of a block: blocks: [{ dir: '${relativeName(root, folder)}' }]`
}

/** The URL prefix that conventions give to a folder of controllers or views. */
function prefixOfFolder({ blocks }: RouteTable, folder: string): string {
  for (const block of blocks.toReversed()) {
    for (const base of [block.controllersFolder, block.viewsFolder, block.dir]) {
      if (!base || (base !== folder && (base === block.dir || !isInside(base, folder)))) continue
      const parts = relativeName(base, folder).split('/').filter(Boolean)
      const below = parts.map((part) => /^\[(\w+)\]$/.exec(part)?.[1]?.replace(/^/, ':') ?? kebab(part))
      return path.posix.join(printPattern(block.prefix), ...below)
    }
  }
  return '/'
}

/** `export const middleware` in a controller or a routes file, where nothing else in the file uses it. */
export function warnOfMiddlewareExport(file: string, text: string, fix: string): Problem[] {
  const found = MIDDLEWARE_EXPORT.exec(text)
  const module = found && readOrReport([], () => parseSource(file, text))
  if (!module) return []
  const name = found[1]!
  const uses = withoutComments(module).match(new RegExp(`(?<![\\w./'"])${name}\\b(?!\\s*[:=/])`, 'g')) ?? []
  if (uses.length > Number(found[0].includes('function'))) return []
  const message = `The export "${name}" is never read, so what it lists would never run.`
  return [warning('unread-guard', { file, line: lineAt(text, found.index) }, message, fix)]
}

/** A view class looks like a page's controller, but only supplies its data. */
export function warnOfViewMiddleware(file: string, text: string): Problem[] {
  if (!text.includes('middleware')) return []
  const fix = `Guard the page's URL with a block in routes.ts, or list the middleware on a route to it.`
  const lookup = new Lookup(() => undefined)
  const module = readOrReport([], () => indexModule(parseSource(file, text)))
  const found = module && classOf(lookup, lookup.exported(module, 'default'))
  const fields = found ? namedMembers(found.node).filter(([name]) => /^middlewares?$/.test(name)) : []
  const warnings = fields.map(([name, { start }]) => {
    const message = `"${name}" is never read from a view class, so what it lists would never run.`
    return warning('unread-guard', { file, line: lineAt(text, start) }, message, fix)
  })
  return [...warnings, ...warnOfMiddlewareExport(file, text, fix)]
}
