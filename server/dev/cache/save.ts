import path from 'node:path'
import { isFile, statOf } from '../../../support/paths.js'
import { writeAtomically } from '../../../support/write.js'
import type { Project } from '../../app/project.js'
import { saveCodeCache } from './code.js'
import { saveScanCache } from './scans.js'

/** Writes what the next launch can reuse. */
export function saveCaches(project: Project): void {
  saveCodeCache(project.root)
  saveScanCache(project)
  const gitignore = path.join(project.root, '.wayfold/cache/.gitignore')
  try {
    // An app may keep its editor types in git, and must not get hundreds of cache files with them.
    if (statOf(path.dirname(gitignore)) && !isFile(gitignore)) writeAtomically(gitignore, '*\n')
  } catch {
    // An app in a read-only folder must still run.
  }
}
