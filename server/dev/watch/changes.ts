import type { Listing } from '../../../conventions/scan/files.js'
import { isInside, realPath, statOf } from '../../../support/paths.js'
import { readText, SourceError } from '../../../support/text.js'
import type { AppSnapshot } from '../../app/snapshot.js'
import { changedListings, isListed, linksTo, unlisted } from './listings.js'
import { couldBeUsed, isUsed } from './used-files.js'

/** How the disk differs from what the server has read. Events only say where to look, so the last state always wins. */
export interface Changes {
  /** With the new text, or none if it cannot be decoded. */
  edited: Map<string, string | undefined>
  removed: string[]
  /** Paths where a file or folder may have come or gone. A plain edit leaves this empty, and so stays cheap. */
  reshaped: string[]
  listings: Map<string, Listing>
}

export function findChanges(snapshot: AppSnapshot, touched: Iterable<string>): Changes {
  const { texts, listings } = snapshot.project.scanner.files
  const toRead = new Set<string>()
  const reshaped = new Set<string>()

  for (const file of withOtherNames(touched, listings)) {
    const stats = statOf(file)
    const used = texts.has(file) || (stats ? stats.isFile() && isUsed(snapshot, file) : wasUndecodable(snapshot, file))
    if (used) toRead.add(file)
    if (stats?.isFile() && texts.has(file)) continue
    const held = stats?.isFile() ? [] : [...texts.keys()].filter((known) => isInside(file, known))
    for (const known of held) toRead.add(known)
    const counts = used || held.length > 0 || stats?.isDirectory() || couldBeUsed(snapshot, file)
    if (counts || isListed(listings, file, stats !== undefined)) reshaped.add(file)
  }
  const { edited, removed } = compareTexts(toRead, texts)
  for (const file of removed) reshaped.add(file)
  const relisted = changedListings(listings, [...reshaped])
  // A file may go between being read and being listed, or before its event has come.
  for (const file of unlisted(listings, relisted)) {
    if (!texts.has(file) || removed.includes(file)) continue
    edited.delete(file)
    removed.push(file)
  }
  return { edited, removed, reshaped: [...reshaped], listings: relisted }
}

export function changesText({ edited, removed }: Changes): boolean {
  return edited.size + removed.length > 0
}

/** An editor empties or removes a file just before it writes it. */
export function looksHalfSaved({ edited, removed }: Changes): boolean {
  return removed.length > 0 || [...edited.values()].some((text) => !text)
}

/** Node knows a file by its real path, and a listing by that of its link. */
function withOtherNames(files: Iterable<string>, listings: Map<string, Listing>): Set<string> {
  const names = new Set<string>()
  for (const file of files) {
    const real = realPath(file)
    for (const name of [file, real, ...linksTo(listings, real)]) names.add(name)
  }
  return names
}

function wasUndecodable({ blocking }: AppSnapshot, file: string): boolean {
  return blocking.some((problem) => problem.code === 'bad-encoding' && problem.file === file)
}

function compareTexts(files: Set<string>, texts: Map<string, string>): Pick<Changes, 'edited' | 'removed'> {
  const edited: Changes['edited'] = new Map()
  const removed: string[] = []
  for (const file of files) {
    try {
      const text = readText(file)
      if (text !== texts.get(file)) edited.set(file, text)
    } catch (error) {
      if (error instanceof SourceError) edited.set(file, undefined)
      else removed.push(file)
    }
  }
  return { edited, removed }
}
