import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { deserialize, serialize } from 'node:v8'
import { ScanCache, type CachedScan } from '../../../conventions/scan/cache.js'
import { isFile } from '../../../support/paths.js'
import { once, requirePackage } from '../../../support/require.js'
import { writeAtomically } from '../../../support/write.js'
import type { Project } from '../../app/project.js'

const FILE = '.wayfold/cache/scans'
const CHECKSUM_BYTES = 32
/** The parser, and what checks a doc tag's rules. */
const SCANNING_PACKAGES = ['oxc-parser', 'ajv', 'ajv-formats']

/** A hash of all the code that makes a scan. The build puts all of its files in one folder. */
const buildHash = once(() => {
  const versions = SCANNING_PACKAGES.map((name) => requirePackage<{ version: string }>(`${name}/package.json`).version)
  const hash = createHash('sha256').update([process.version, ...versions].join())
  const folder = fileURLToPath(new URL('.', import.meta.url))
  for (const name of readdirSync(folder).sort())
    if (name.endsWith('.js')) hash.update(readFileSync(path.join(folder, name)))
  return hash.digest()
})

/** It differs for a file that is damaged, and for one that another build wrote. */
function checksumOf(content: Buffer): Buffer {
  return createHash('sha256').update(buildHash()).update(content).digest()
}

function readScans(file: string): Map<string, CachedScan> {
  try {
    // Now, even with no file: by the time of the write, an install may have replaced the code that is running.
    buildHash()
    const bytes = isFile(file) ? readFileSync(file) : Buffer.alloc(0)
    const content = bytes.subarray(CHECKSUM_BYTES)
    if (checksumOf(content).equals(bytes.subarray(0, CHECKSUM_BYTES)))
      return deserialize(content) as Map<string, CachedScan>
  } catch {
    // The files are scanned, as with no cache.
  }
  return new Map()
}

/** Gives the scanner the last launch's scans. */
export function useScanCache({ root, scanner }: Project): void {
  scanner.cache = new ScanCache(scanner.files, readScans(path.join(root, FILE)))
}

/** Writes this launch's scans, and frees the cache. */
export function saveScanCache({ root, scanner }: Project): void {
  const scans = scanner.cache?.changed()
  scanner.cache = undefined
  if (!scans) return
  try {
    const content = serialize(scans)
    writeAtomically(path.join(root, FILE), Buffer.concat([checksumOf(content), content]))
  } catch {
    // An app in a read-only folder must still run.
  }
}
