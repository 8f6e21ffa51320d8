import { readdirSync, statSync, type Dirent } from 'node:fs'
import path from 'node:path'
import { isInside, realPath, statOf } from '../../support/paths.js'
import { readText } from '../../support/text.js'
import { getOrMake } from '../../support/values.js'
import { problem, type Problem } from '../problems.js'

export interface ListedFile {
  /** From the listed folder, with forward slashes, in NFC. */
  name: string
  file: string
  /** With symlinks resolved. Node identifies a module by this path. */
  real: string
}

export interface Listing {
  /** Sorted by name, so that nothing depends on the order in which the system finds files. */
  files: ListedFile[]
  /** The paths of all that was found, scanned or not. */
  paths: Set<string>
  problems: Problem[]
}

const LEFTOVER = /^#.*#$|~$|\.sw[a-p]$|___jb_\w+___$|^node_modules$/
const UNSCANNED = /^_|\.d\.[cm]?ts$|\.(test|spec)\./

export function isLeftover(name: string): boolean {
  return name.startsWith('.') || LEFTOVER.test(name)
}

export function isScanned(name: string): boolean {
  return !isLeftover(name) && !UNSCANNED.test(name)
}

/** The app's files, each read once. Whatever scans, compiles or runs a file sees the same text. */
export class Files {
  readonly texts = new Map<string, string>()
  readonly listings = new Map<string, Listing>()

  text(file: string): string {
    return getOrMake(this.texts, file, () => readText(file))
  }

  /** A file's text, or an empty string if it cannot be read. It is not kept, so `dev` does not start to watch it. */
  peek(file: string): string {
    try {
      return this.texts.get(file) ?? readText(file)
    } catch {
      return ''
    }
  }

  list(folder: string): Listing {
    return getOrMake(this.listings, folder, () => listFolder(folder))
  }
}

export function listFolder(folder: string): Listing {
  const listing: Listing = { files: [], paths: new Set(), problems: [] }
  if (isSelfLink(folder)) listing.problems.push(linkLoop(folder))
  else walk(listing, folder, '', [realPath(folder)])
  // Two files can have one name in NFC, so the path settles a tie.
  listing.files.sort((a, b) => ((a.name === b.name ? a.file < b.file : a.name < b.name) ? -1 : 1))
  return listing
}

/** `realFolders` are the real paths of `directory` and of all the folders that led to it. */
function walk(listing: Listing, directory: string, prefix: string, realFolders: string[]): void {
  for (const entry of entriesOf(directory)) {
    if (isLeftover(entry.name)) continue
    const file = directory + path.sep + entry.name
    listing.paths.add(file)
    if (UNSCANNED.test(entry.name)) continue
    const linked = entry.isSymbolicLink()
    const kind = linked ? statOf(file) : entry
    const real = linked ? realPath(file) : realFolders.at(-1) + path.sep + entry.name
    const name = prefix + entry.name.normalize('NFC')
    if (kind?.isFile()) listing.files.push({ name, file, real })
    else if (linked && (isSelfLink(file) || leadsBack(real, realFolders))) listing.problems.push(linkLoop(file))
    else if (kind?.isDirectory()) walk(listing, file, `${name}/`, [...realFolders, real])
  }
}

function leadsBack(real: string, realFolders: string[]): boolean {
  return realFolders.some((above) => above === real || isInside(real, above))
}

function linkLoop(file: string): Problem {
  const message = 'This link leads back to itself or to a folder that holds it, so following it would never end.'
  return problem('link-loop', { file }, message, 'Remove the link, or point it elsewhere.')
}

/** A folder that is missing, or goes while it is read, holds nothing. */
function entriesOf(directory: string): Dirent[] {
  try {
    return readdirSync(directory, { withFileTypes: true })
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return []
    throw error
  }
}

function isSelfLink(file: string): boolean {
  try {
    statSync(file, { throwIfNoEntry: false })
    return false
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ELOOP'
  }
}
