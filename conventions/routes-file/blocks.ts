import path from 'node:path'
import { statOf } from '../../support/paths.js'
import { mergeMaps, type Dictionary } from '../../support/values.js'
import { problem, within, type SourceLocation } from '../problems.js'
import type { Constraint } from '../router/patterns/checks.js'
import { literalWords, type Token } from '../router/patterns/tokens.js'
import { readMiddleware, readWithout, type MiddlewareEntry, type Without } from './middleware.js'
import { asText, readSubdomain, type SharedOptions, type Subdomain } from './options.js'
import { readPrefix, type ParseContext } from './parse-context.js'

type Conventions = boolean | 'controllers' | 'pages'

/** A block, with its inherited settings merged in. The app itself is the root block. */
export interface Block {
  /** From the outermost block to this one. */
  lineage: Block[]
  location: SourceLocation
  ownPrefix: Token[]
  prefix: Token[]
  /** Blocks and routes that inherit a subdomain share the object. */
  subdomain?: Subdomain
  /** The prefix of automatic route names: each block's name, or else the words of its URL prefix. */
  automaticName: string[]
  /** The prefix of route names that routes.ts sets with `name`. */
  namePrefix: string[]
  /** Not inherited, nor are `without` and `meta`: a moved route combines blocks from several lineages. */
  middleware: MiddlewareEntry[]
  without: Without[]
  meta: Dictionary
  constraints: Dictionary<Constraint>
  defaults: Dictionary<string>
  bodyLimit?: number
  conventions: Conventions
  dir?: string
  controllersFolder?: string
  viewsFolder?: string
  /** Where its templates are looked for, nearest first. */
  viewFolders: string[]
  routes: { pattern: string; definition: unknown; location: SourceLocation }[]
  /** Routes may be missing because of a problem that is already reported, so checks for missing routes are skipped. */
  isIncomplete: boolean
}

export interface BlockOptions extends SharedOptions {
  prefix: string
  controllers: string
  views: string
  dir: string
  conventions: Conventions
  routes: Dictionary
  blocks: unknown[]
}

/** One source of a block's options. A block with `dir` has two: the entry in its parent, and its own routes.ts. */
export interface BlockPart {
  options: Partial<BlockOptions>
  location: SourceLocation
}

export function createBlock(part: BlockPart, parent: Block | undefined, context: ParseContext): Block {
  const { options, location } = part
  const outerPrefix = parent?.prefix ?? []
  const ownPrefix = readPrefix(options.prefix ?? '', outerPrefix, within(location, 'prefix'), context.problems)
  const name = options.name?.split('.')
  const dir = folderOf(part, 'dir', context)
  const viewsFolder = folderOf(part, 'views', context) ?? (dir && path.join(dir, 'views'))
  const block: Block = {
    lineage: [],
    location,
    ownPrefix,
    prefix: [...outerPrefix, ...ownPrefix],
    subdomain: readSubdomain(options.subdomain, location, context.problems) ?? parent?.subdomain,
    automaticName: [...(parent?.automaticName ?? []), ...(name ?? literalWords(ownPrefix))],
    namePrefix: [...(parent?.namePrefix ?? []), ...(name ?? [])],
    middleware: [],
    without: readWithout(options.without, within(location, 'without')),
    meta: {},
    constraints: parent?.constraints ?? {},
    defaults: parent?.defaults ?? {},
    bodyLimit: parent?.bodyLimit,
    conventions: parent?.conventions ?? true,
    dir,
    controllersFolder: folderOf(part, 'controllers', context) ?? (dir && path.join(dir, 'controllers')),
    viewsFolder,
    viewFolders: viewsFolder ? [viewsFolder, ...(parent?.viewFolders ?? [])] : parent!.viewFolders,
    routes: [],
    isIncomplete: false,
  }
  block.lineage = [...(parent?.lineage ?? []), block]
  return block
}

/** Merges in the options that either part of a block may have. */
export function mergeOptions(block: Block, { options, location }: BlockPart, context: ParseContext): void {
  block.middleware.push(...readMiddleware(options.middleware, within(location, 'middleware'), context))
  block.constraints = { ...block.constraints, ...options.constraints }
  block.defaults = { ...block.defaults, ...asText(options.defaults) }
  block.meta = mergeMaps(block.meta, options.meta ?? {})
  block.bodyLimit = options.bodyLimit ?? block.bodyLimit
  block.conventions = options.conventions ?? block.conventions
  for (const [pattern, definition] of Object.entries(options.routes ?? {})) {
    block.routes.push({ pattern, definition, location: within(location, 'routes', pattern) })
  }
}

export function markIncomplete({ lineage }: Block): void {
  for (const block of lineage) block.isIncomplete = true
}

function folderOf(
  { options, location }: BlockPart,
  key: 'dir' | 'controllers' | 'views',
  { root, problems }: ParseContext,
): string | undefined {
  const written = options[key]
  if (written === undefined) return undefined
  const folder = path.resolve(root, written)
  if (!statOf(folder)?.isDirectory()) {
    const message = `This block's ${key} is "${written}", but there is no such folder.`
    const fix = "Create it, or give its path from the app's root."
    problems.push(problem('missing-folder', within(location, key), message, fix))
  }
  return folder
}
