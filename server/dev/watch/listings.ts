import { isDeepStrictEqual } from 'node:util'
import { listFolder, type ListedFile, type Listing } from '../../../conventions/scan/files.js'
import { isInside } from '../../../support/paths.js'
import { groupBy } from '../../../support/values.js'

/** The contents of each scanned folder, as last listed. */
type Listings = Map<string, Listing>

const linksByTarget = new WeakMap<Listing, Map<string, ListedFile[]>>()
/** Every symlink target seen so far. A dangling link is in no listing, and must be listed again when its target returns. */
const everLinked = new Set<string>()

/** The listed symlinks that point to this real path. */
export function linksTo(listings: Listings, real: string): string[] {
  return [...listings.values()].flatMap((listing) => linksOf(listing).get(real) ?? []).map(({ file }) => file)
}

export function linkTargets(listings: Listings): string[] {
  return [...listings.values()].flatMap((listing) => [...linksOf(listing).keys()])
}

function linksOf(listing: Listing): Map<string, ListedFile[]> {
  let links = linksByTarget.get(listing)
  if (!links) {
    const linked = listing.files.filter(({ file, real }) => file !== real)
    links = groupBy(linked, ({ real }) => real)
    linksByTarget.set(listing, links)
    for (const real of links.keys()) everLinked.add(real)
  }
  return links
}

/** Whether this path is in a listing, or belongs in one. An editor's temporary file that is already gone does not. */
export function isListed(listings: Listings, file: string, exists: boolean): boolean {
  if (everLinked.has(file)) return true
  return [...listings].some(([folder, { paths }]) => (exists ? isInside(folder, file) : paths.has(file)))
}

/** Lists again the folders that these paths could be in, and returns the listings that differ. */
export function changedListings(listings: Listings, reshaped: string[]): Listings {
  const folders = [...listings.keys()]
  // A path outside all the folders can be a parent of one, or the target of a symlink in any.
  const isElsewhere = reshaped.some((file) => !folders.some((folder) => isInside(folder, file)))
  const changed: Listings = new Map()
  for (const [folder, before] of listings) {
    if (!isElsewhere && !reshaped.some((file) => isInside(folder, file))) continue
    const now = listFolder(folder)
    if (!isDeepStrictEqual(before, now)) changed.set(folder, now)
  }
  return changed
}

/** The files that were listed before, and are not now. */
export function unlisted(before: Listings, now: Listings): string[] {
  return [...now].flatMap(([folder, { paths }]) =>
    (before.get(folder)?.files ?? []).map(({ file }) => file).filter((file) => !paths.has(file)),
  )
}
