import { controllersOf } from '../../../conventions/guards/chains.js'
import { isFatal } from '../../../conventions/problems.js'
import type { Route } from '../../../conventions/table/route.js'
import type { RouteTable } from '../../../conventions/table/table.js'
import { isFile } from '../../../support/paths.js'
import { moduleLoader } from '../../app/modules/loader.js'
import type { AppSnapshot } from '../../app/snapshot.js'
import { envFileOf } from '../watch/used-files.js'

/** Covers a file that is away for two seconds, with a margin for the event of its return. */
export const GRACE_MS = 2500

/** A file that has just been removed or emptied. */
interface Absence {
  until: number
  /** The app as it was served before. */
  before: AppSnapshot
  files: string[]
  /** Those of the files that the config or the routes rest on. */
  guardFiles: string[]
}

/**
 * A missing file takes its guards with it, and may only be on its way back: from a slow editor, a sync tool or a
 * generator. This says how long requests must wait before the app is served without it.
 */
export class GuardHold {
  #absences: Absence[] = []

  /** Call it before the changes are applied, while the import graph still holds these files. */
  noteMissing(before: AppSnapshot, files: string[]): void {
    if (files.length === 0) return
    const guardFiles = guardFilesOf(before)
    const until = performance.now() + GRACE_MS
    this.#absences.push({ until, before, files, guardFiles: files.filter((file) => guardFiles.has(file)) })
  }

  /** A rebuild looks for the config and the routes files by name, so it can miss one before that one's event comes. */
  noteDropped(before: AppSnapshot, now: AppSnapshot): void {
    const kept = entryFiles(now)
    const dropped = entryFiles(before).filter((file) => !kept.includes(file) && !isFile(file))
    for (const file of dropped) now.project.scanner.files.texts.delete(file)
    this.noteMissing(before, dropped)
  }

  get missingFiles(): string[] {
    return this.#absences.flatMap(({ files }) => files)
  }

  /** Whether requests must still wait before they may see `now`. */
  isHolding(now: AppSnapshot): boolean {
    const time = performance.now()
    this.#absences = this.#absences.filter(({ until }) => until > time)
    // A blocked app serves nothing but its error.
    if (now.blocking.length > 0) return false
    const { texts } = now.project.scanner.files
    return this.#absences.some(
      ({ before, guardFiles }) =>
        guardFiles.some((file) => !texts.get(file)) || exposesTemplate(before.table, now.table),
    )
  }
}

/** The config, `.env`, the routes files, and all that they import. */
export function guardFilesOf(snapshot: AppSnapshot): Set<string> {
  return moduleLoader().graph.withImports([...entryFiles(snapshot), envFileOf(snapshot)])
}

function entryFiles({ settings, table }: AppSnapshot): string[] {
  return settings.file ? [settings.file, ...table.routesFiles] : table.routesFiles
}

/** Whether a template has become a page, or a page has lost its controller, and so that class's middleware. */
function exposesTemplate(before: RouteTable, now: RouteTable): boolean {
  const known = new Set(before.catalog.templates.map(({ file }) => file))
  const pagesBefore = new Set(servedPages(before).map(pageKey))
  return servedPages(now).some((page) => known.has(page.template!.file) && !pagesBefore.has(pageKey(page)))
}

function servedPages({ routes }: RouteTable): Route[] {
  return routes.filter(({ target, problems }) => target.kind === 'template' && !problems.some(isFatal))
}

function pageKey(route: Route): string {
  return [route.template!.file, ...controllersOf(route).map(({ file }) => file)].join('\0')
}
