import { readdirSync, type Dirent } from 'node:fs'
import path from 'node:path'
import { isLeftover } from '../../../conventions/scan/files.js'
import type { AppSnapshot } from '../snapshot.js'

const SOURCE = /\.[cm]?[jt]s$/
const TEST = /\.(test|spec)\.|^__tests__$/
/** In the app's root, these hold what is served, built or run by tests. */
const NOT_THE_APP = ['public', 'dist', 'build', 'coverage', 'test', 'tests']
/** A folder with one of these is another app or package. */
const OWN_PROJECT = /^(package\.json|wayfold\.config\.m?[jt]s)$/

/** All of the app's code, whether or not anything has imported it yet. */
export async function listSourceFiles({ project, table }: AppSnapshot, pause: () => unknown): Promise<string[]> {
  // The scanned files come first, since links and blocks can lead outside the root.
  const { texts, listings } = project.scanner.files
  const scanned = [...texts.keys(), ...[...listings.values()].flatMap(({ files }) => files.map(({ real }) => real))]
  const files = new Set(scanned.filter((file) => SOURCE.test(file)))
  const blockFolders = table.blocks.flatMap(({ dir }) => dir ?? [])
  const folders = new Set([project.root, ...blockFolders])
  for (const folder of folders) {
    await pause()
    const isRoot = folder === project.root
    const entries = entriesOf(folder)
    if (!isRoot && !blockFolders.includes(folder) && entries.some(({ name }) => OWN_PROJECT.test(name))) continue
    for (const entry of entries) {
      const { name } = entry
      if (isLeftover(name) || TEST.test(name) || (isRoot && NOT_THE_APP.includes(name))) continue
      if (entry.isDirectory()) folders.add(path.join(folder, name))
      else if (entry.isFile() && SOURCE.test(name)) files.add(path.join(folder, name))
    }
  }
  return [...files].sort()
}

/** A folder that this user cannot read holds no code that the app runs. */
function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
  } catch {
    return []
  }
}
