import { readFileSync } from 'node:fs'
import path from 'node:path'
import type { Listing } from '../../../conventions/scan/files.js'
import { parseSource } from '../../../conventions/scan/parse.js'
import type { Scanner } from '../../../conventions/scan/scanner.js'
import { isFile, isInside, realPath, SOURCE_FILE, statOf } from '../../../support/paths.js'
import { readText, SourceError } from '../../../support/text.js'
import { isCommonJs } from '../../app/modules/syntax.js'
import type { AppSnapshot } from '../../app/snapshot.js'
import { changedListings, isListed, linksTo, unlisted } from './listings.js'
import { couldBeUsed, isUsed } from './used-files.js'

/** An older lock was left by a git that crashed, or that waits for a commit message. */
const STALE_LOCK_MS = 60_000
/** What vim and Emacs, and JetBrains' editors, add to a file's name while they write its new text. */
const BACKUP_ENDINGS = ['~', '___jb_old___']
/** The resolver reads these itself, so they have no text to compare. */
const RESOLVER_FILE = /[\\/](package|tsconfig[^\\/]*)\.json$/

/** How the disk differs from what the server has read. */
export interface Changes {
  /** Each edited file's new text, or `undefined` if it cannot be decoded. */
  edited: Map<string, string | undefined>
  removed: string[]
  /** Paths where a file or folder may have been added or removed. It is empty for a plain edit, which keeps that fast. */
  reshaped: string[]
  /** The new listing of each scanned folder whose contents changed. */
  listings: Map<string, Listing>
}

/** Events only say where to look. The disk decides, so lost, repeated and reordered events do no harm. */
export function findChanges(snapshot: AppSnapshot, touched: Iterable<string>): Changes {
  const { texts, listings } = snapshot.project.scanner.files
  const toRead = new Set<string>()
  const reshaped = new Set<string>()

  for (const file of withSymlinkNames(touched, listings)) {
    const stats = statOf(file)
    const used = texts.has(file) || (stats ? stats.isFile() && isUsed(snapshot, file) : wasUndecodable(snapshot, file))
    if (used) toRead.add(file)
    if (stats?.isFile() && texts.has(file)) continue
    const inside = stats?.isFile() ? [] : [...texts.keys()].filter((known) => isInside(file, known))
    for (const known of inside) toRead.add(known)
    const matters = used || inside.length > 0 || stats?.isDirectory() || couldBeUsed(snapshot, file)
    if (matters || isListed(listings, file, stats !== undefined)) reshaped.add(file)
  }
  const { edited, removed } = compareTexts(toRead, texts)
  for (const file of removed) reshaped.add(file)
  const relisted = changedListings(listings, [...reshaped])
  // A listing can show that a file was removed before that file's own event arrives.
  for (const file of unlisted(listings, relisted)) {
    if (!texts.has(file) || removed.includes(file)) continue
    edited.delete(file)
    removed.push(file)
  }
  return { edited, removed, reshaped: [...reshaped], listings: relisted }
}

export function hasTextChanges({ edited, removed }: Changes): boolean {
  return edited.size + removed.length > 0
}

/** The files that were removed or emptied, as editors do just before they write them. */
export function missingFiles({ edited, removed, reshaped }: Changes): string[] {
  const emptied = [...edited].filter(([, text]) => !text?.trim()).map(([file]) => file)
  return [...removed, ...emptied, ...reshaped.filter((file) => RESOLVER_FILE.test(file) && statOf(file)?.size === 0)]
}

/** The files that an editor is still writing, by the look of it: emptied, or moved aside to a backup. */
export function filesBeingWritten(changes: Changes): string[] {
  return missingFiles(changes).filter((file) => ['', ...BACKUP_ENDINGS].some((ending) => isFile(file + ending)))
}

export function wasJustEmptied(file: string, withinMs: number): boolean {
  const stats = statOf(file)
  return stats?.size === 0 && Math.abs(Date.now() - stats.mtimeMs) < withinMs
}

/** During a checkout, half of one branch and half of another may parse, and still not work or lack a guard. */
export function isGitWriting(changes: Changes, gitLock: string | undefined): boolean {
  if (!gitLock || (!hasTextChanges(changes) && changes.listings.size === 0)) return false
  const lock = statOf(gitLock)
  return lock !== undefined && Date.now() - lock.mtimeMs < STALE_LOCK_MS
}

/** Leaves out controllers, since their syntax errors show as problems of the route table. */
export function hasSyntaxError({ edited }: Changes, scanner: Scanner): boolean {
  try {
    for (const [file, text = ''] of edited) {
      if (SOURCE_FILE.test(file) && !scanner.isClassFile(file) && !isCommonJs(file, text)) parseSource(file, text)
      else if (file.endsWith('.json')) JSON.parse(text)
    }
    return false
  } catch {
    return true
  }
}

/** The lock file that exists while git rewrites the work tree around `folder`. */
export function gitLockFile(folder: string): string | undefined {
  const git = path.join(folder, '.git')
  if (statOf(git)?.isDirectory()) return path.join(git, 'index.lock')
  // In a linked work tree or a submodule, .git is a file that names the folder.
  const named = isFile(git) ? /^gitdir: (.+)/.exec(readFileSync(git, 'utf8'))?.[1] : undefined
  if (named) return path.resolve(folder, named, 'index.lock')
  const parent = path.dirname(folder)
  return parent === folder ? undefined : gitLockFile(parent)
}

/** Node knows a symlinked file by its real path, and a folder listing by the link's path. */
function withSymlinkNames(files: Iterable<string>, listings: Map<string, Listing>): Set<string> {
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
