import path from 'node:path'
import { isLeftover, listFolder, type Files, type Listing } from '../../conventions/source/files.js'
import { isInside, realPath, statOf } from '../../support/paths.js'
import { readText, SourceError } from '../../support/text.js'

/** How the disk differs from what the server has read. Events only say where to look, so the last state always wins. */
export interface Changes {
  /** With the new text, or none if it cannot be read. */
  edited: Map<string, string | undefined>
  removed: string[]
  /** Files and folders that the server has not read. They may be new. */
  unknown: string[]
  listings: Map<string, Listing>
}

function sameListing(one: Listing, other: Listing): boolean {
  const sameFiles =
    one.files.length === other.files.length && one.files.every(({ real }, index) => real === other.files[index]!.real)
  return sameFiles && one.paths.size === other.paths.size && [...one.paths].every((file) => other.paths.has(file))
}

export function findChanges({ texts, listings }: Files, touched: Iterable<string>): Changes {
  const changes: Changes = { edited: new Map(), removed: [], unknown: [], listings: new Map() }
  const toRead = new Set<string>()
  const reshaped: string[] = []

  for (const file of new Set([...touched].flatMap((one) => [one, realPath(one)]))) {
    const stats = statOf(file)
    if (texts.has(file)) toRead.add(file)
    else changes.unknown.push(file)
    if (stats?.isFile() && texts.has(file)) continue
    reshaped.push(file)
    if (!stats?.isFile()) for (const known of texts.keys()) if (isInside(file, known)) toRead.add(known)
  }
  for (const file of toRead) {
    try {
      const text = readText(file)
      if (text !== texts.get(file)) changes.edited.set(file, text)
    } catch (error) {
      if (error instanceof SourceError) changes.edited.set(file, undefined)
      else changes.removed.push(file)
    }
  }
  for (const [folder, before] of listings) {
    const isAbout = (file: string): boolean => file === folder || isInside(folder, file) || isInside(file, folder)
    // A file may have been swapped for a link, or be reached through one.
    const relinked =
      before.files.length > 0 &&
      [...changes.edited.keys()].some((file) => isInside(folder, file) && realPath(file) !== file)
    if (!relinked && !reshaped.some(isAbout) && !changes.removed.some(isAbout)) continue
    const now = listFolder(folder)
    if (!sameListing(before, now) || before.problems.length !== now.problems.length) changes.listings.set(folder, now)
  }
  return changes
}

/** An editor empties or removes a file just before it writes it, and git does so for many. */
export function looksHalfSaved({ edited, removed }: Changes): boolean {
  return removed.length > 0 || [...edited.values()].some((text) => !text)
}

/** Whether an event could matter, judged by the name alone. */
export function isWorthALook(file: string): boolean {
  const name = path.basename(file)
  return name === '.env' || !(isLeftover(name) || /\.(log|sqlite3?|db)(-\w+)?$/.test(name))
}
