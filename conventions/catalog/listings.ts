import { isInside } from '../../support/paths.js'
import type { Block } from '../routes-file/blocks.js'
import type { Listing } from '../scan/files.js'

type FolderKey = 'controllersFolder' | 'viewsFolder'

/** The listing of a block's controllers or views folder, without the subfolders that belong to other blocks. */
export function ownListing(listing: Listing, block: Block, key: FolderKey, blocks: Block[]): Listing {
  const taken = blocks.filter((other) => other[key] && claimsFolderOf(other, block, key)).map((other) => other[key]!)
  if (taken.length === 0) return listing
  return { ...listing, files: listing.files.filter(({ file }) => !taken.some((folder) => isInside(folder, file))) }
}

/** Whether `inner` has a folder that would otherwise be scanned as part of `block`'s. */
function claimsFolderOf(inner: Block, block: Block, key: FolderKey): boolean {
  if (inner === block) return false
  return isInside(block[key]!, inner[key]!) || (inner[key] === block[key] && inner.lineage.includes(block))
}
