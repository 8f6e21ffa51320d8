import { isDeepStrictEqual } from 'node:util'
import { listFolder, type ListedFile, type Listing } from '../../../conventions/scan/files.js'
import { isInside } from '../../../support/paths.js'
import { groupBy } from '../../../support/values.js'

/** What each scanned folder held when it was last listed. */
type Listings = Map<string, Listing>

const linksByTarget = new WeakMap<Listing, Map<string, ListedFile[]>>()
/** A link leaves its listing while its target is gone, and must return with it. */
const everLinked = new Set<string>()

/** The listed paths that lead to this real one through a link. */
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

/** Whether a listing holds this path, or should. An editor's temporary file, come and gone, is in none. */
export function isListed(listings: Listings, file: string, exists: boolean): boolean {
  if (everLinked.has(file)) return true
  return [...listings].some(([folder, { paths }]) => (exists ? isInside(folder, file) : paths.has(file)))
}

/** Lists again the folders that these paths could be in, and gives those that differ. */
export function changedListings(listings: Listings, reshaped: string[]): Listings {
  const folders = [...listings.keys()]
  // A path in none of the folders can be above one, or be what a link in any of them leads to.
  const isElsewhere = reshaped.some((file) => !folders.some((folder) => isInside(folder, file)))
  const changed: Listings = new Map()
  for (const [folder, before] of listings) {
    if (!isElsewhere && !reshaped.some((file) => isInside(folder, file))) continue
    const now = listFolder(folder)
    if (!isDeepStrictEqual(before, now)) changed.set(folder, now)
  }
  return changed
}

/** The files that the newer listings have lost. */
export function unlisted(before: Listings, now: Listings): string[] {
  return [...now].flatMap(([folder, { paths }]) =>
    (before.get(folder)?.files ?? []).map(({ file }) => file).filter((file) => !paths.has(file)),
  )
}
