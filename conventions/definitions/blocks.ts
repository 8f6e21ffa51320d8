import path from 'node:path'
import { findSource, relativeName, statOf } from '../../support/paths.js'
import { mergeMaps, type Dictionary } from '../../support/values.js'
import type { Constraint } from '../patterns/checks.js'
import { literalWords, type Token } from '../patterns/tokens.js'
import { problem, within, type Place } from '../problems.js'
import { LIST, MAP, oneOf, readFields, TEXT, type Field } from './fields.js'
import { readMiddleware, readWithout, type MiddlewareEntry, type Without } from './middleware.js'
import { readPattern, type Reading } from './reading.js'
import { asText, readSubdomain, SHARED_FIELDS, type SharedOptions, type Subdomain } from './shared.js'

type Conventions = boolean | 'controllers' | 'pages'

/** A block, with all that it inherits already laid in. The app itself is the outermost one. */
export interface Block {
  /** From the outermost block to this one. */
  lineage: Block[]
  place: Place
  ownPrefix: Token[]
  prefix: Token[]
  subdomain?: Subdomain
  /** Stands before automatic names: each block's name, or else the words of its prefix. */
  automaticName: string[]
  /** Stands before given names. */
  givenName: string[]
  middleware: MiddlewareEntry[]
  without: Without[]
  constraints: Dictionary<Constraint>
  defaults: Dictionary<string>
  meta: Dictionary
  bodyLimit?: number
  conventions: Conventions
  dir?: string
  controllersFolder?: string
  viewsFolder?: string
  /** Where its templates are looked for, nearest first. */
  viewFolders: string[]
  routes: { pattern: string; definition: unknown; place: Place }[]
}

interface BlockOptions extends SharedOptions {
  prefix: string
  controllers: string
  views: string
  dir: string
  conventions: Conventions
  routes: Dictionary
  blocks: unknown[]
}

/** Gives a routes file's default export, or `undefined` after reporting why it cannot. */
export type LoadDefinition = (file: string) => Promise<{ value: unknown } | undefined>

const { middleware, constraints, defaults, meta, bodyLimit } = SHARED_FIELDS
const FILE_FIELDS = {
  middleware,
  constraints,
  defaults,
  meta,
  bodyLimit,
  routes: MAP,
  blocks: LIST,
  conventions: oneOf(true, false, 'controllers', 'pages'),
}
const BLOCK_FIELDS: Record<keyof BlockOptions, Field> = {
  ...SHARED_FIELDS,
  ...FILE_FIELDS,
  prefix: TEXT,
  controllers: TEXT,
  views: TEXT,
  dir: TEXT,
}

/** Reads routes.ts, and those of `dir` blocks. Gives every block, each before those that it holds. */
export async function readBlocks(reading: Reading, load: LoadDefinition): Promise<Block[]> {
  const blocks: Block[] = []

  const add = async (
    options: Partial<BlockOptions>,
    place: Place,
    parent?: Block,
    outerFiles: string[] = [],
  ): Promise<void> => {
    const block = createBlock(options, place, parent, reading)
    blocks.push(block)
    const parts: [Partial<BlockOptions>, Place][] = [[options, place]]
    const file = block.dir && findSource(path.join(block.dir, 'routes'))
    if (file && outerFiles.includes(file)) {
      const message = `The folder "${options.dir}" holds ${relativeName(reading.root, file)}, which leads to this block.`
      reading.problems.push(problem('bad-value', within(place, 'dir'), message, 'Give the block a folder of its own.'))
    } else if (file) {
      const [loaded, top] = [await load(file), { file, keys: [] }]
      if (loaded)
        parts.push([
          readFields<BlockOptions>(loaded.value, FILE_FIELDS as never, 'The default export', top, reading.problems),
          top,
        ])
    }
    for (const [part, at] of parts) layIn(block, part, at, reading)
    for (const [part, at] of parts) {
      for (const [index, child] of (part.blocks ?? []).entries()) {
        const childPlace = within(at, 'blocks', index)
        const childOptions = readFields<BlockOptions>(child, BLOCK_FIELDS, 'A block', childPlace, reading.problems)
        await add(childOptions, childPlace, block, file ? [...outerFiles, file] : outerFiles)
      }
    }
  }

  await add({ dir: '.' }, { file: path.join(reading.root, 'routes.ts') })
  return blocks
}

function createBlock(options: Partial<BlockOptions>, place: Place, parent: Block | undefined, reading: Reading): Block {
  const ownPrefix = readPattern(options.prefix ?? '', within(place, 'prefix'), reading.problems) ?? []
  if (ownPrefix.some(({ kind }) => kind === 'rest')) {
    const message = `The prefix '${options.prefix}' has a catch-all, after which no route could follow.`
    reading.problems.push(problem('bad-pattern', within(place, 'prefix'), message, 'Put the catch-all in a route.'))
    ownPrefix.length = 0
  }
  const name = options.name?.split('.')
  const dir = folderOf(options, 'dir', place, reading)
  const viewsFolder = folderOf(options, 'views', place, reading) ?? (dir && path.join(dir, 'views'))
  const block: Block = {
    lineage: [],
    place,
    ownPrefix,
    prefix: [...(parent?.prefix ?? []), ...ownPrefix],
    subdomain: readSubdomain(options.subdomain, place, reading.problems) ?? parent?.subdomain,
    automaticName: [...(parent?.automaticName ?? []), ...(name ?? literalWords(ownPrefix))],
    givenName: [...(parent?.givenName ?? []), ...(name ?? [])],
    middleware: [],
    without: readWithout(options.without, within(place, 'without')),
    constraints: parent?.constraints ?? {},
    defaults: parent?.defaults ?? {},
    meta: parent?.meta ?? {},
    bodyLimit: parent?.bodyLimit,
    conventions: parent?.conventions ?? true,
    dir,
    controllersFolder: folderOf(options, 'controllers', place, reading) ?? (dir && path.join(dir, 'controllers')),
    viewsFolder,
    viewFolders: viewsFolder ? [viewsFolder, ...(parent?.viewFolders ?? [])] : parent!.viewFolders,
    routes: [],
  }
  block.lineage = [...(parent?.lineage ?? []), block]
  return block
}

/** A block with `dir` has two parts: what its parent says of it, and its own routes.ts. */
function layIn(block: Block, options: Partial<BlockOptions>, place: Place, reading: Reading): void {
  block.middleware.push(...readMiddleware(options.middleware, within(place, 'middleware'), reading))
  block.constraints = { ...block.constraints, ...options.constraints }
  block.defaults = { ...block.defaults, ...asText(options.defaults) }
  block.meta = mergeMaps(block.meta, options.meta ?? {})
  block.bodyLimit = options.bodyLimit ?? block.bodyLimit
  block.conventions = options.conventions ?? block.conventions
  for (const [pattern, definition] of Object.entries(options.routes ?? {})) {
    block.routes.push({ pattern, definition, place: within(place, 'routes', pattern) })
  }
}

function folderOf(
  options: Partial<BlockOptions>,
  key: 'dir' | 'controllers' | 'views',
  place: Place,
  reading: Reading,
): string | undefined {
  const given = options[key]
  if (given === undefined) return undefined
  const folder = path.resolve(reading.root, given)
  if (!statOf(folder)?.isDirectory()) {
    const message = `This block's ${key} is "${given}", but there is no such folder.`
    reading.problems.push(
      problem('missing-folder', within(place, key), message, "Create it, or give its path from the app's root."),
    )
  }
  return folder
}
