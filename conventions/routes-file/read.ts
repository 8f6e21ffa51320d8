import { readdirSync } from 'node:fs'
import path from 'node:path'
import { findSource, isFile, relativeName, SOURCE_EXTENSIONS, statOf } from '../../support/paths.js'
import { isFatal, problem, warning, within, type Problem, type SourceLocation } from '../problems.js'
import { createBlock, markIncomplete, mergeOptions, type Block, type BlockOptions, type BlockPart } from './blocks.js'
import { LIST, MAP, oneOf, readFields, TEXT, type Field } from './fields.js'
import { SHARED_FIELDS } from './options.js'
import type { ParseContext } from './parse-context.js'

/** Returns a routes file's default export, or `undefined` after reporting why it cannot be loaded. */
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
type FileOptions = Pick<BlockOptions, keyof typeof FILE_FIELDS>

const BLOCK_FIELDS: Record<keyof BlockOptions, Field> = {
  ...SHARED_FIELDS,
  ...FILE_FIELDS,
  prefix: TEXT,
  controllers: TEXT,
  views: TEXT,
  dir: TEXT,
}
const LIKE_ROUTES_FILE = /^routes?\.[cm]?[jt]sx?$/i

/** Reads routes.ts and the routes files of `dir` blocks. Returns every block, parents before their children. */
export async function readBlocks(context: ParseContext, load: LoadDefinition): Promise<Block[]> {
  const { root, problems } = context
  const blocks: Block[] = []

  const readFile = async (file: string): Promise<BlockPart> => {
    const location = { file, keys: [] }
    const loaded = await load(file)
    if (!loaded) return { options: {}, location }
    const options = readFields<FileOptions>(loaded.value, FILE_FIELDS, 'The default export', location, problems)
    return { options, location }
  }

  const add = async (
    definition: unknown,
    location: SourceLocation,
    parent?: Block,
    outerFiles: string[] = [],
  ): Promise<void> => {
    const known = problems.length
    const own = { options: readFields<BlockOptions>(definition, BLOCK_FIELDS, 'A block', location, problems), location }
    const block = createBlock(own, parent, context)
    blocks.push(block)
    const parts = [own]
    const file = block.dir && findRoutesFile(block.dir, context)
    if (file && outerFiles.includes(file)) problems.push(circleProblem(own, relativeName(root, file)))
    else if (file) parts.push(await readFile(file))
    if (problems.slice(known).some(isFatal)) markIncomplete(block)

    for (const part of parts) mergeOptions(block, part, context)
    const files = file ? [...outerFiles, file] : outerFiles
    for (const part of parts) {
      for (const [index, child] of (part.options.blocks ?? []).entries()) {
        await add(child, within(part.location, 'blocks', index), block, files)
      }
    }
  }

  await add({ dir: '.' }, { file: path.join(root, 'routes.ts') })
  return blocks
}

function circleProblem({ options, location }: BlockPart, file: string): Problem {
  const message = `The folder "${options.dir}" holds ${file}, which leads to this block.`
  return problem('bad-value', within(location, 'dir'), message, 'Give the block a folder of its own.')
}

/** A routes file that is not read takes its guards with it, so a misspelt one is reported. */
function findRoutesFile(folder: string, { root, problems }: ParseContext): string | undefined {
  const found = findSource(path.join(folder, 'routes'))
  if (found || !statOf(folder)?.isDirectory()) return found
  for (const name of readdirSync(folder)) {
    const file = path.join(folder, name)
    if (!LIKE_ROUTES_FILE.test(name) || !isFile(file)) continue
    const message = `${relativeName(root, file)} is not read, so the routes and guards in it do not exist.`
    const extension = SOURCE_EXTENSIONS.find((one) => name.endsWith(one)) ?? '.ts'
    problems.push(warning('near-miss-name', { file }, message, `Rename it routes${extension}.`))
  }
  return undefined
}
