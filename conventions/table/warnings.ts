import path from 'node:path'
import { relativeName, statOf } from '../../support/paths.js'
import { getOrMake } from '../../support/values.js'
import type { Block } from '../definitions/blocks.js'
import { kebab } from '../names.js'
import { isLiteral, literalWords, printPattern } from '../patterns/tokens.js'
import { warning, type Problem } from '../problems.js'
import { guardsOf } from './block-checks.js'
import { blocksOf } from './chains.js'
import { describeBlock } from './placement.js'
import type { Route } from './route.js'

/** Finds what looks as if a guarded block covered it, but is open. */
export function warnOfUnguarded(root: string, blocks: Block[], routes: Route[]): Problem[] {
  return blocks
    .filter((block) => guardsOf(block).length > 0)
    .flatMap((block) => [...publicFiles(root, block), ...openFolders(block, routes)])
}

function publicFiles(root: string, block: Block): Problem[] {
  if (block.ownPrefix.length === 0 || !isLiteral(block.prefix)) return []
  const file = path.join(root, 'public', ...literalWords(block.prefix))
  if (!statOf(file)) return []
  const message = `${relativeName(root, file)} lies under the guarded ${describeBlock(block)}, but files in public/ skip middleware.`
  return [
    warning(
      'unguarded-file',
      block.place,
      message,
      'Move what is private out of public/, and send it with ctx.file().',
    ),
  ]
}

function openFolders(block: Block, routes: Route[]): Problem[] {
  if (block.middleware.length === 0) return []
  const ownFolder = block.controllersFolder && path.basename(block.controllersFolder)
  const names = [
    block.givenName.at(-1),
    literalWords(block.ownPrefix).at(-1),
    block.subdomain?.text,
    ownFolder,
  ].flatMap((name) => (name ? [kebab(name)] : []))
  const found = new Map<string, Problem>()
  for (const route of routes) {
    if (route.kind === 'explicit') continue
    const parts = route.kind === 'page' ? route.template!.key.split('/') : route.homes[0]!.controller!.parts
    const folder =
      parts.length > 1 && names.includes(parts[0]!)
        ? `${route.kind === 'page' ? 'views' : 'controllers'}/${parts[0]}/`
        : undefined
    if (!folder || blocksOf(route).some((one) => one.lineage.length > 1 && one.middleware.length > 0)) continue
    const message = `${folder} is named like the guarded ${describeBlock(block)}, but is not in it: ${printPattern(route.patterns[0]!)} is open.`
    getOrMake(found, folder, () =>
      warning(
        'unguarded-folder',
        route.place,
        message,
        `Give the block the prefix '/${parts[0]}', or name the folder in its "controllers" and "views".`,
      ),
    )
  }
  return [...found.values()]
}
