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
  /** Behind any links. Node knows a module by this path. */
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

export function isLeftover(name: string): boolean {
  return name.startsWith('.') || LEFTOVER.test(name)
}

function isScanned(name: string): boolean {
  return !isLeftover(name) && !/^_|\.d\.[cm]?ts$|\.(test|spec)\./.test(name)
}

/** The app's files, each read once. Whatever scans, compiles or runs a file sees the same text. */
export class Files {
  readonly texts = new Map<string, string>()
  readonly listings = new Map<string, Listing>()

  text(file: string): string {
    return getOrMake(this.texts, file, () => readText(file))
  }

  list(folder: string): Listing {
    return getOrMake(this.listings, folder, () => listFolder(folder))
  }
}

export function listFolder(folder: string): Listing {
  const listing: Listing = { files: [], paths: new Set(), problems: [] }
  const reportLoop = (file: string): void => {
    const message = 'This link leads back to itself or to a folder that holds it, so following it would never end.'
    listing.problems.push(problem('link-loop', { file }, message, 'Remove the link, or point it elsewhere.'))
  }

  const walk = (directory: string, prefix: string, realFolders: string[]): void => {
    for (const entry of entriesOf(directory)) {
      if (isLeftover(entry.name)) continue
      const file = directory + path.sep + entry.name
      listing.paths.add(file)
      if (!isScanned(entry.name)) continue
      const linked = entry.isSymbolicLink()
      const kind = linked ? statOf(file) : entry
      const real = linked ? realPath(file) : realFolders.at(-1) + path.sep + entry.name
      const name = prefix + entry.name.normalize('NFC')
      if (kind?.isFile()) listing.files.push({ name, file, real })
      else if (!kind?.isDirectory()) {
        if (isSelfLink(file)) reportLoop(file)
      } else if (linked && realFolders.some((above) => above === real || isInside(real, above))) reportLoop(file)
      else walk(file, `${name}/`, [...realFolders, real])
    }
  }

  if (isSelfLink(folder)) reportLoop(folder)
  else walk(folder, '', [realPath(folder)])
  listing.files.sort((a, b) => (a.name < b.name ? -1 : 1))
  return listing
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
