import path from 'node:path'
import { isInside, SOURCE_FILE } from '../../../support/paths.js'
import { moduleLoader } from '../../app/modules/loader.js'
import type { AppSnapshot } from '../../app/snapshot.js'

export const PACKAGE_FILE = /[\\/](package(-lock)?\.json|pnpm-lock\.yaml|yarn\.lock)$/

export function envFileOf({ project }: AppSnapshot): string {
  return path.join(project.root, '.env')
}

/** Whether the file's text can affect a response, even if wayfold has not read it or failed to. */
export function isUsed(snapshot: AppSnapshot, file: string): boolean {
  const { project, settings, table } = snapshot
  if (project.scanner.uses(file) || moduleLoader().unreadable.has(file)) return true
  if (file === envFileOf(snapshot) || file === settings.file || table.routesFiles.includes(file)) return true
  // A third-party template engine reads included files itself, so any template may be in use.
  return (
    isTemplate(snapshot, file) && table.blocks.some(({ viewsFolder }) => viewsFolder && isInside(viewsFolder, file))
  )
}

/** Whether a file of this name could be imported, be linked to, or change where an import leads. Logs and data cannot. */
export function couldBeUsed(snapshot: AppSnapshot, file: string): boolean {
  const isPlainName = ['', '.json'].includes(path.extname(file))
  return isPlainName || SOURCE_FILE.test(file) || PACKAGE_FILE.test(file) || isTemplate(snapshot, file)
}

function isTemplate({ settings }: AppSnapshot, file: string): boolean {
  return settings.templateExtensions.some((extension) => file.endsWith(extension))
}
