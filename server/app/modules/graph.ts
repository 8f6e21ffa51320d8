import { getOrMake } from '../../../support/values.js'

/** Which of the app's files import which. */
export class ImportGraph {
  readonly #imports = new Map<string, Set<string>>()
  readonly #importers = new Map<string, Set<string>>()

  add(importer: string, file: string): void {
    getOrMake(this.#imports, importer, () => new Set()).add(file)
    getOrMake(this.#importers, file, () => new Set()).add(importer)
  }

  /** For a replaced module, whose imports are added again when it loads. */
  forgetImportsOf(importer: string): void {
    for (const file of this.#imports.get(importer) ?? []) this.#importers.get(file)?.delete(importer)
    this.#imports.delete(importer)
  }

  withImporters(files: Iterable<string>): Set<string> {
    return reachable(files, this.#importers)
  }

  withImports(files: Iterable<string>): Set<string> {
    return reachable(files, this.#imports)
  }

  /** The files that both import `file` and are imported by it, directly or not. Empty if it is in no cycle. */
  cycleOf(file: string): string[] {
    const importers = this.withImporters([file])
    const cycle = [...this.withImports([file])].filter((one) => importers.has(one))
    return cycle.length > 1 ? cycle : []
  }
}

function reachable(starts: Iterable<string>, edges: Map<string, Set<string>>): Set<string> {
  const reached = new Set(starts)
  for (const file of reached) for (const next of edges.get(file) ?? []) reached.add(next)
  return reached
}
