import { readdirSync } from 'node:fs'
import path from 'node:path'
import { relativeName, statOf } from '../../support/paths.js'
import { hasParameter } from '../catalog/path-parts.js'
import { kebab, matchesName } from '../names.js'
import { warning, within, type Problem } from '../problems.js'
import { isLiteral, literalWords, parameterNames, printPattern } from '../router/patterns/tokens.js'
import type { Block } from '../routes-file/blocks.js'
import type { MiddlewareEntry } from '../routes-file/middleware.js'
import { describeBlock } from '../table/placement.js'
import { actionOf, describeRoute, type Route } from '../table/route.js'
import { checkArguments } from './chain-checks.js'
import { blocksOf, guardsOf } from './chains.js'
import { coversRoute, exceptExempts, intendedRoute, isOnAnotherPath, isRead, runsDespiteExcept } from './filters.js'

interface OpenFolder {
  name: string
  /** One of its routes. */
  route: Route
}

const MAX_FILES_NAMED = 5
const MAX_FOLDER_DEPTH = 8

/** Finds what looks as if a guarded block covered it, but is open. */
export function warnOfUnguarded(root: string, blocks: Block[], routes: Route[]): Problem[] {
  const guarded = blocks.filter((block) => guardsOf(block).length > 0)
  if (guarded.length === 0) return []
  const open = openFolders(routes.filter(({ block }) => !guarded.includes(block)))
  return guarded.flatMap((block) => [...warnOfPublicFiles(root, block), ...warnOfFolders(block, open)])
}

function warnOfPublicFiles(root: string, block: Block): Problem[] {
  if (block.ownPrefix.length === 0 || !isLiteral(block.prefix)) return []
  const names: string[] = []
  for (const file of servedFiles(path.join(root, 'public', ...literalWords(block.prefix)))) {
    if (names.push(relativeName(root, file)) > MAX_FILES_NAMED) break
  }
  if (names.length === 0) return []
  const listed = names.slice(0, MAX_FILES_NAMED).join(', ') + (names.length > MAX_FILES_NAMED ? ' and more' : '')
  const message = `Files in public/ skip middleware, so the guarded ${describeBlock(block)} does not cover ${listed}.`
  const fix = 'Move what is private out of public/, and send it with ctx.file().'
  return [warning('unguarded-file', block.location, message, fix)]
}

function* servedFiles(start: string, depth = 0): Generator<string> {
  const stats = statOf(start)
  if (stats?.isFile()) yield start
  if (!stats?.isDirectory() || depth > MAX_FOLDER_DEPTH) return
  for (const name of readdirSync(start).sort()) {
    if (!name.startsWith('.')) yield* servedFiles(path.join(start, name), depth + 1)
  }
}

/** The top-level folders that these convention routes come from, keyed by their label in messages. */
function openFolders(routes: Route[]): Map<string, OpenFolder> {
  const folders = new Map<string, OpenFolder>()
  for (const route of routes) {
    if (route.kind === 'explicit') continue
    const [name, ...below] =
      route.kind === 'page' ? route.template!.key.split('/') : route.origins[0]!.controller!.parts
    if (below.length === 0) continue
    const label = `${route.kind === 'page' ? 'views' : 'controllers'}/${name}/`
    if (!folders.has(label)) folders.set(label, { name: name!, route })
  }
  return folders
}

function warnOfFolders(block: Block, open: Map<string, OpenFolder>): Problem[] {
  if (block.middleware.length === 0) return []
  const names = namesOf(block)
  return [...open]
    .filter(([, { name }]) => names.includes(name))
    .map(([label, { name, route }]) => {
      const message = `${label} is named like the guarded ${describeBlock(block)}, but is not in it: ${printPattern(route.patterns[0]!)} is open.`
      const fix = hasParameter(name)
        ? `Name the folder in the block's "controllers" and "views".`
        : `Give the block the prefix '/${name}', or name the folder in its "controllers" and "views".`
      return warning('unguarded-folder', route.location, message, fix)
    })
}

/** What a folder that belongs with a block might be called. */
function namesOf({ namePrefix, ownPrefix, subdomain, dir, controllersFolder, viewsFolder }: Block): string[] {
  const folders = (dir ? [dir] : [controllersFolder, viewsFolder]).map((folder) => folder && path.basename(folder))
  const names = [namePrefix.at(-1), literalWords(ownPrefix).at(-1), subdomain?.text.replace(/^:/, ''), ...folders]
  // A prefix that is only a parameter, such as /:team, guards no route by its spelling.
  const parameters = literalWords(ownPrefix).length === 0 ? parameterNames(ownPrefix) : []
  return [...names, ...parameters.map((name) => `[${name}]`)].flatMap((name) => (name ? [kebab(name)] : []))
}

/** Finds the routes that an `except` frees only because they share an automatic name with the one that was meant. */
export function warnOfBroadExcepts(routes: Route[]): Problem[] {
  return routes
    .filter(({ sameName }) => sameName)
    .flatMap((route) => [
      ...blocksOf(route).flatMap((block) => block.middleware.flatMap((entry) => broadExcepts(entry, route, block))),
      ...route.middleware.flatMap((entry) => broadExcepts(entry, route)),
    ])
}

function broadExcepts(entry: MiddlewareEntry, route: Route, block?: Block): Problem[] {
  if (runsDespiteExcept(entry, route, block) && coversRoute(entry, route, block)) {
    // The app meant to exempt this route, so a parameter that it lacks must not stop the app.
    return checkArguments(entry, route).map((one) =>
      warning('guard-parameter', one, one.message, 'Give the route a "name", and list that in "except".'),
    )
  }
  const exempting = entry.except?.filter((pattern) => exceptExempts(pattern, route, block)) ?? []
  const isAccident = (pattern: string): boolean => {
    const intended = intendedRoute(pattern, route, block)
    const hasOtherVerb = route.verb !== intended.verb && !isRead(route)
    return matchesName(pattern, route.name) && (hasOtherVerb || isOnAnotherPath(route, intended))
  }
  const [pattern] = exempting
  if (pattern === undefined || !exempting.every(isAccident)) return []
  const intended = describeRoute(intendedRoute(pattern, route, block))
  const message = `"except" lists '${pattern}', which frees ${intended} from ${entry.label}, and also ${describeRoute(route)}, whose automatic name is the same.`
  const fix = `Give ${describeRoute(route)} a "name" of its own, and list that too if it should stay free.`
  return [warning('broad-except', within(entry.location, 'except'), message, fix)]
}

/** A public method that its author seems to have meant as a helper, unless routes.ts names it. */
export function warnOfExposedMethod(route: Route): Problem[] {
  const action = actionOf(route)
  if (!action?.method.seemsPrivate || (route.kind === 'explicit' && !route.ofWholeController)) return []
  const { name, line, seemsPrivate } = action.method
  const message = `${name}() ${seemsPrivate}, but is public, so it answers ${describeRoute(route)}.`
  const fix = `Write "protected" before it. In JavaScript, rename it _${name}.`
  return [warning('exposed-method', { file: action.controller.file, line }, message, fix)]
}
