import { hash } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import { deserialize, serialize } from 'node:v8'
import { getOrMake } from '../../support/values.js'
import type { Files } from './files.js'

/** An import that a scan followed, and the file that it found. A package or a missing file has none. */
export type FollowedImport = [specifier: string, importer: string, file: string | undefined]

export interface CachedScan {
  /** The hash of the scanned text. */
  text: string
  /** In the order that the scan followed them, each with the hash of its file's text. */
  imports: [...FollowedImport, text: string | undefined][]
  scan: Buffer
}

/**
 * Scans from an earlier launch. A scan depends only on its file's text and on what its imports lead to, so one is
 * reused if all of those are the same.
 */
export class ScanCache<Scan> {
  readonly #reused = new Map<string, CachedScan>()
  readonly #added = new Map<string, [CachedScan, Scan]>()
  readonly #hashes = new Map<string, string>()

  constructor(
    private readonly files: Files,
    private readonly earlier: Map<string, CachedScan>,
  ) {}

  /** It stops at the first difference, so it follows only the imports that a new scan would. */
  get(
    file: string,
    kind: string,
    follow: (specifier: string, importer: string) => string | undefined,
  ): Scan | undefined {
    const cached = this.earlier.get(`${kind} ${file}`)
    const isCurrent = ([specifier, importer, found, text]: CachedScan['imports'][number]): boolean =>
      follow(specifier, importer) === found && (!found || this.#hashOf(found) === text)
    if (!cached || cached.text !== this.#hashOf(file) || !cached.imports.every(isCurrent)) return undefined
    this.#reused.set(`${kind} ${file}`, cached)
    return deserialize(cached.scan) as Scan
  }

  add(file: string, kind: string, scan: Scan, followed: FollowedImport[]): void {
    const imports = followed.map((one): CachedScan['imports'][number] => [...one, one[2] && this.#hashOf(one[2])])
    this.#added.set(`${kind} ${file}`, [{ text: this.#hashOf(file)!, imports, scan: serialize(scan) }, scan])
  }

  /** What the next launch should get, or nothing if that is what this one got. */
  changed(): Map<string, CachedScan> | undefined {
    const next = new Map(this.#reused)
    for (const [key, [cached, scan]] of this.#added) {
      // Serializing loses a key that is a symbol, and a scan must come back exactly as it was.
      if (isDeepStrictEqual(deserialize(cached.scan), scan)) next.set(key, cached)
    }
    return next.size === this.#reused.size && next.size === this.earlier.size ? undefined : next
  }

  /** Nothing for a file that cannot be read. The scan itself reports why. */
  #hashOf(file: string): string | undefined {
    try {
      const text = this.files.text(file)
      return getOrMake(this.#hashes, text, () => hash('sha256', text, 'base64'))
    } catch {
      return undefined
    }
  }
}
