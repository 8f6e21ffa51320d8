import { isDeepStrictEqual } from 'node:util'
import { isFile } from '../support/paths.js'
import type { Files, Listing } from './scan/files.js'

/** What one build of the route table learned from the app's files, so that a later one can tell whether it still holds. */
export class Readings {
  readonly #checks = new Map<string, () => boolean>()
  #isOpen = true

  /** Returns what `read` gives. Readings with one key are the same reading. */
  note<T>(key: string, read: () => T): T {
    const value = read()
    this.#add(key, () => isDeepStrictEqual(read(), value))
    return value
  }

  isFile(file: string): boolean {
    return this.note(`file ${file}`, () => isFile(file))
  }

  list(files: Files, folder: string): Listing {
    return this.note(`folder ${folder}`, () => files.list(folder))
  }

  /** For an answer from the app's own code, which may be another one next time. */
  noteUnrepeatable(): void {
    this.#add('unrepeatable', () => false)
  }

  /** Requests look for templates too, under names that a visitor may choose, and those must not pile up here. */
  close(): void {
    this.#isOpen = false
  }

  /** Reads again in the same order, so a file is read only while the reading that led to it holds. */
  stillHold(): boolean {
    for (const holds of this.#checks.values()) if (!holds()) return false
    return true
  }

  #add(key: string, check: () => boolean): void {
    if (this.#isOpen && !this.#checks.has(key)) this.#checks.set(key, check)
  }
}
