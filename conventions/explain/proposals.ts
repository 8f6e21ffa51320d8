import path from 'node:path'
import { isFile, relativeName } from '../../support/paths.js'
import type { Block } from '../definitions/blocks.js'
import { camel, pascal, readActionName } from '../names.js'
import { controllerStarter, methodStarter, pageStarter } from '../starters.js'
import { pathsOfPrefix } from '../table/placement.js'
import type { RouteTable } from '../table/table.js'

/** A way to make a URL answer. */
export interface Proposal {
  action: 'Create' | 'Add to'
  /** From the app's root. */
  file: string
  code: string
}

const WORD = /^[a-z][a-z\d]*(-[a-z][a-z\d]*)*$/
const PAGE_PART = /^[a-z\d][a-z\d._-]*$/

/** The segments below the nearest block that has a folder of this kind. */
function below(
  block: Block,
  folder: 'controllersFolder' | 'viewsFolder',
  segments: readonly string[],
): [Block, string[]] {
  const owner = block.lineage.findLast((one) => one[folder])!
  return [owner, segments.slice(pathsOfPrefix(owner)[0]!.length)]
}

function proposeAction(table: RouteTable, block: Block, verb: string, url: readonly string[]): Proposal[] {
  const { root } = table.declaring
  const [owner, segments] = below(block, 'controllersFolder', url)
  const firstValue = segments.findIndex((segment) => !WORD.test(segment))
  const words = segments.length === 0 ? ['home'] : segments.slice(0, firstValue === -1 ? undefined : firstValue)
  const prefix = verb === 'HEAD' ? 'get' : verb.toLowerCase()
  if (words.length === 0 || readActionName(prefix).verb !== prefix.toUpperCase()) return []

  const owned = (parts: string[]): string | undefined =>
    table.catalog.controllers.find((one) => one.block === owner && one.parts.join() === parts.join())?.file
  const known = words.map((_, index) => words.slice(0, index + 1)).findLast(owned)
  const parts = known ?? words.slice(0, Math.max(1, words.length - 1))
  const stem = words[parts.length]
  const values = segments.slice(parts.length + (stem ? 1 : 0))
  const parameters = values.map((value, index) =>
    /^\d+$/.test(value) ? `id${index ? index + 1 : ''}: number` : `name${index ? index + 1 : ''}: string`,
  )
  // `getPostOffice`, since `postOffice` would answer POST.
  const needsPrefix =
    prefix !== 'get' ||
    (stem !== undefined && readActionName(camel(stem)).stem !== stem) ||
    readActionName(camel(stem ?? '')).bare
  const method = stem
    ? needsPrefix
      ? prefix + pascal(stem)
      : camel(stem)
    : needsPrefix || values.length > 0
      ? prefix
      : 'index'

  const controller = known && table.catalog.controller(owner, known)
  if (controller) {
    const taken = [...(controller.shape?.methods ?? []), ...(controller.shape?.hidden ?? [])].some(
      ({ name }) => name === method,
    )
    return taken
      ? []
      : [
          {
            action: 'Add to',
            file: relativeName(root, controller.file),
            code: methodStarter(method, parameters).replace(/^ {2}/gm, ''),
          },
        ]
  }
  const { name, code } = controllerStarter(parts, method, parameters)
  return [{ action: 'Create', file: relativeName(root, path.join(owner.controllersFolder!, name)), code }]
}

function proposePage({ declaring }: RouteTable, block: Block, url: readonly string[], extension: string): Proposal[] {
  const [owner, segments] = below(block, 'viewsFolder', url)
  if (!segments.every((segment) => PAGE_PART.test(segment)) || /^\d+$/.test(segments.at(-1) ?? '')) return []
  const { name, code } = pageStarter(segments.length > 0 ? segments : ['index'], extension)
  const file = path.join(owner.viewsFolder!, name)
  return isFile(file) ? [] : [{ action: 'Create', file: relativeName(declaring.root, file), code }]
}

export function propose(
  table: RouteTable,
  block: Block,
  verb: string,
  segments: readonly string[],
  extension: string,
  pageIsRuledOut: boolean,
): Proposal[] {
  const { conventions } = block
  const reads = verb === 'GET' || verb === 'HEAD'
  if (reads && /\.(css|m?js|map|ico|png|jpe?g|gif|svg|webp|avif|woff2?|pdf)$/.test(segments.at(-1) ?? '')) {
    const isPlain = segments.every((segment) => /^\w[\w.-]*$/.test(segment))
    return isPlain ? [{ action: 'Create', file: `public/${segments.join('/')}`, code: '' }] : []
  }
  return [
    ...(conventions === true || conventions === 'controllers' ? proposeAction(table, block, verb, segments) : []),
    ...(reads && !pageIsRuledOut && (conventions === true || conventions === 'pages')
      ? proposePage(table, block, segments, extension)
      : []),
  ]
}
