import { isDeepStrictEqual } from 'node:util'
import type { Problem } from '../problems.js'
import type { Block } from '../routes-file/blocks.js'
import { findClassFiles, type ClassFile } from '../scan/classes/class-files.js'
import type { Listing } from '../scan/files.js'
import type { Scan } from '../scan/scanner.js'
import type { CatalogSource } from './catalog.js'
import { createController, type Controller } from './controllers.js'
import { ownListing } from './listings.js'

/** A controller, with all that it was made from. */
interface Entry {
  controller: Controller
  file: ClassFile
  scan: Scan
  /** An edit that only moves lines leaves the scan in place, but routes and problems have lines of their own. */
  text: string | undefined
}

/** The controllers of one block's folder. */
export class ControllerFolder {
  readonly all: Controller[] = []
  /** Those of the files' names. */
  readonly problems: Problem[] = []
  readonly #listing: Listing
  readonly #files: ClassFile[]
  readonly #byParts = new Map<string, Entry>()

  /** Keeps each controller of `previous` whose file has not changed. */
  constructor(
    readonly block: Block,
    { blocks, scanner, settings }: CatalogSource,
    previous?: ControllerFolder,
  ) {
    this.#listing = scanner.files.list(block.controllersFolder!)
    if (previous && previous.#listing === this.#listing) {
      this.#files = previous.#files
      this.problems = previous.problems
    } else {
      const listing = ownListing(this.#listing, block, 'controllersFolder', blocks)
      this.problems.push(...listing.problems)
      this.#files = findClassFiles(settings.root, listing, 'Controller', this.problems)
    }
    for (const file of this.#files) {
      const key = file.parts.join('/')
      if (this.#byParts.has(key)) continue
      const scan = scanner.scan(file.real, 'Controller')
      const text = scanner.files.texts.get(file.real)
      let entry = previous && previous.#byParts.get(key)
      if (entry?.scan !== scan || entry.text !== text || !isSameFile(entry.file, file))
        entry = { controller: createController(file, scan, block, settings), file, scan, text }
      this.#byParts.set(key, entry)
      this.all.push(entry.controller)
    }
  }

  withParts(parts: string[]): Controller | undefined {
    return this.#byParts.get(parts.join('/'))?.controller
  }
}

function isSameFile(one: ClassFile, other: ClassFile): boolean {
  return one.file === other.file && one.real === other.real && isDeepStrictEqual(one.problem, other.problem)
}
