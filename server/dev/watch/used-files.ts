import path from 'node:path'
import { isInside } from '../../../support/paths.js'
import { moduleLoader } from '../../app/modules/loader.js'
import type { Site } from '../../app/snapshot.js'

export const SOURCE_FILE = /\.m?[jt]s$/
export const PACKAGE_FILE = /[\\/](package(-lock)?\.json|pnpm-lock\.yaml|yarn\.lock)$/

export function envFileOf({ project }: Site): string {
  return path.join(project.root, '.env')
}

/** Whether the file's text shapes an answer, also where wayfold has not read it or could not. */
export function isUsed(site: Site, file: string): boolean {
  const { project, settings, table } = site
  if (project.scanner.uses(file) || moduleLoader().unreadable.has(file)) return true
  if (file === envFileOf(site) || file === settings.file || table.routesFiles.includes(file)) return true
  // Another engine reads what a template includes by itself.
  return isTemplate(site, file) && table.blocks.some(({ viewsFolder }) => viewsFolder && isInside(viewsFolder, file))
}

/** Whether a file of this name could be imported, be linked to, or change where an import leads. Logs and data cannot. */
export function couldBeUsed(site: Site, file: string): boolean {
  const isPlainName = ['', '.json'].includes(path.extname(file))
  return isPlainName || SOURCE_FILE.test(file) || PACKAGE_FILE.test(file) || isTemplate(site, file)
}

function isTemplate({ settings }: Site, file: string): boolean {
  return settings.templateExtensions.some((extension) => file.endsWith(extension))
}
