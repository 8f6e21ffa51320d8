import { readOrReport } from '../../../conventions/problems.js'
import type { Files } from '../../../conventions/scan/files.js'
import type { RouteTable } from '../../../conventions/table/table.js'
import { isDependency } from '../../../support/imports.js'
import { isFile, SOURCE_FILE } from '../../../support/paths.js'
import { appFrames } from '../../app/modules/errors.js'
import { moduleLoader } from '../../app/modules/loader.js'
import { findImports } from '../../app/modules/syntax.js'

// The modules of an import cycle may work only when it is entered through a certain one. `start` imports every entry
// module, so the right one comes. `dev` imports only those that a request needs, and may come through the wrong one.

/** The app's middleware and controllers, in the order in which `start` imports them. */
export function entryModules({ context, catalog }: RouteTable): string[] {
  return [
    ...[...context.middlewareFiles.values()].map(({ real }) => real),
    ...catalog.controllers.map(({ file }) => file),
  ]
}

/** The import cycle that `error` may come from: one of its modules used another that had not run yet. */
export function cycleBehind(error: unknown): string[] {
  const running =
    error instanceof ReferenceError || error instanceof TypeError ? appFrames(error).at(-1)?.file : undefined
  moduleLoader().flushMessages()
  return running ? moduleLoader().graph.cycleOf(running) : []
}

/** For each entry module that reaches the cycle, the member that it reaches first. Nothing is run to find out. */
export function waysInto(cycle: string[], entries: string[], files: Files): Map<string, string> {
  const known = new Map<string, string | undefined>(cycle.map((file) => [file, file]))
  const firstReached = (file: string): string | undefined => {
    if (known.has(file) || !SOURCE_FILE.test(file) || isDependency(file, entries[0]!) || !isFile(file))
      return known.get(file)
    known.set(file, undefined)
    for (const specifier of findImports(file, readOrReport([], () => files.text(file)) ?? '').static) {
      const imported = moduleLoader().resolvers.find(specifier, file)
      if (imported && known.set(file, firstReached(imported)).get(file)) break
    }
    return known.get(file)
  }
  return new Map(entries.flatMap((entry) => (firstReached(entry) ? [[entry, known.get(entry)!]] : [])))
}
