import { readFileSync } from 'node:fs'
import path from 'node:path'
import { isFile } from '../../../support/paths.js'
import { writeAtomically } from '../../../support/write.js'
import type { AppSnapshot } from '../snapshot.js'
import { declareNames } from './declarations.js'

/** A route whose target is unknown is left out of the table. */
const WRONG_TARGETS: string[] = ['unknown-controller', 'unknown-action', 'unknown-template']
const WRONG_NAMES: string[] = [...WRONG_TARGETS, 'unknown-middleware', 'unknown-condition', 'unknown-route']

/**
 * Brings `.wayfold/types.d.ts` up to date. A wrong name in routes.ts does not stop that, since the file is what marks
 * it and offers the right one. Past any other blocking problem too few names are known, and good code would be marked.
 */
export async function writeEditorTypes({ project, table, blocking }: AppSnapshot): Promise<void> {
  if (!blocking.every(({ code }) => WRONG_NAMES.includes(code))) return
  const lacksRoutes =
    blocking.some(({ code }) => WRONG_TARGETS.includes(code)) || table.catalog.controllers.some(({ shape }) => !shape)
  const text = await declareNames(table, !lacksRoutes)
  const file = path.join(project.root, '.wayfold/types.d.ts')
  try {
    if (!isFile(file) || readFileSync(file, 'utf8') !== text) writeAtomically(file, text)
  } catch {
    // Only the editor needs the file, and an app in a read-only folder must still run.
  }
}
