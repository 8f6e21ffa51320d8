import { isInside, relativeName } from '../../../support/paths.js'
import type { Block } from '../../routes-file/blocks.js'
import { pathsOfPrefix, Placement } from '../../table/placement.js'
import { serves } from '../hosts.js'
import { blockOfMiss } from '../misses.js'
import { proposeAction } from './propose-action.js'
import { proposePage } from './propose-page.js'
import type { UnmatchedRequest } from './request.js'

/** A change to the app that would make a URL match. */
export interface Proposal {
  action: 'Create' | 'Add to'
  /** Absolute at first. `propose` makes it relative to the app's root. */
  file: string
  code: string
}

/** The block whose folder a new file would go in, and the URL's segments below its prefix. */
export interface ProposalTarget {
  owner: Block
  segments: string[]
}

const KINDS = [
  { kind: 'controllers', folder: 'controllersFolder', proposeAt: proposeAction },
  { kind: 'pages', folder: 'viewsFolder', proposeAt: proposePage },
] as const

const ASSET = /\.(css|m?js|map|ico|png|jpe?g|gif|svg|webp|avif|woff2?|pdf|txt|webmanifest)$/
const PUBLIC_PART = /^\w[\w.-]*$/

function proposeSource(request: UnmatchedRequest, { kind, folder, proposeAt }: (typeof KINDS)[number]): Proposal[] {
  const { table, host, segments } = request
  const [block] = blockOfMiss(table, host, segments)
  const owner = block.lineage.findLast((outer) => outer[folder])!
  const placed = new Placement(table.blocks, []).blockFor(owner, [[...segments]], [])
  if (!serves(host.host, placed) || ![true, kind].includes(placed.conventions)) return []

  const proposal = proposeAt(request, { owner, segments: segments.slice(pathsOfPrefix(owner)[0]!.length) })
  if (!proposal) return []
  const innerFolders = table.blocks
    .flatMap((other) => other[folder] ?? [])
    .filter((one) => isInside(owner[folder]!, one))
  if (innerFolders.some((inner) => isInside(inner, proposal.file))) return []
  return [{ ...proposal, file: relativeName(table.context.root, proposal.file) }]
}

/** The files that would make a URL match. There are none where conventions cannot reach it. */
export function propose(request: UnmatchedRequest): Proposal[] {
  const { verb, segments } = request
  if (segments.includes('')) return []
  const reads = verb === 'GET' || verb === 'HEAD'
  if (reads && ASSET.test(segments.at(-1) ?? '')) {
    const isPlain = segments.every((segment) => PUBLIC_PART.test(segment))
    return isPlain ? [{ action: 'Create', file: `public/${segments.join('/')}`, code: '' }] : []
  }
  return KINDS.filter(({ kind }) => reads || kind !== 'pages').flatMap((kind) => proposeSource(request, kind))
}
