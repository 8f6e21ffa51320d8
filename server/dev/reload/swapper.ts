import { isFatal, problemKey, type Problem } from '../../../conventions/problems.js'
import { parseSource } from '../../../conventions/scan/parse.js'
import type { Scanner } from '../../../conventions/scan/scanner.js'
import { isFile } from '../../../support/paths.js'
import { moduleLoader } from '../../app/modules/loader.js'
import { changesText, findChanges, looksHalfSaved, type Changes } from '../watch/changes.js'
import { gitLockFile } from '../watch/git.js'
import { SOURCE_FILE } from '../watch/used-files.js'
import { invalidate, type Outdated } from './invalidate.js'
import type { LiveApp } from './live-app.js'
import type { Outcome } from './save-queue.js'

/** What the swaps of one save have done. */
export interface Swapped {
  files: Set<string>
  milliseconds: number
}

/** Makes the app what the disk says that it is, at the paths that were touched. */
export class Swapper {
  readonly #gitLock: string | undefined
  /** What is out of date for another reason than the next changes. */
  #owed = { table: false, settings: false }
  #swapped: Swapped | undefined
  /** The last swap may have caught a save half-way. A repeated event must not clear that. */
  #outcome: Outcome = 'done'

  constructor(private readonly live: LiveApp) {
    this.#gitLock = gitLockFile(live.snapshot.project.root)
  }

  /** With `final`, takes the files as they are, however unfinished they look. */
  async swap(paths: Set<string>, final: boolean): Promise<Outcome> {
    const began = performance.now()
    const { snapshot, problems: problemsBefore } = this.live
    moduleLoader().takeReports()
    const changes = findChanges(snapshot, paths)
    if (!final && (looksHalfSaved(changes) || this.#isGitWriting(changes))) return 'half-saved'

    const outdated = invalidate(snapshot, changes, this.live.modules)
    if (!(await this.#apply(outdated))) return this.#outcome

    const problems = newAmong(this.live.problems, problemsBefore)
    const files = outdated.files.size > 0 ? outdated.files : outdated.modules
    if (files.size > 0 || problems.length > 0 || this.live.problems.length !== problemsBefore.length)
      this.#record(files, performance.now() - began)
    this.#outcome = problems.some(isFatal) || hasSyntaxError(changes, snapshot.project.scanner) ? 'suspicious' : 'done'
    return this.#outcome
  }

  /** Makes the next swap build again whatever has a problem. */
  retry(): void {
    this.#owed.table = true
    this.#owed.settings ||= this.live.snapshot.settings.problems.some(isFatal)
  }

  /** What has been swapped since this was last called, if anything. */
  takeSwapped(): Swapped | undefined {
    const swapped = this.#swapped
    this.#swapped = undefined
    this.#outcome = 'done'
    return swapped
  }

  /** Says whether there was anything to do. */
  async #apply(outdated: Outdated): Promise<boolean> {
    this.#owed.table ||= outdated.table
    this.#owed.settings ||= outdated.settings
    const owed = this.#owed
    if (outdated.files.size + outdated.modules.size === 0 && !owed.table) return false
    this.#owed = { table: false, settings: false }
    try {
      await this.live.swap({ ...outdated, ...owed })
    } catch (error) {
      this.#owed = owed
      throw error
    }
    return true
  }

  /** Half of one branch and half of another may parse, and still not work. */
  #isGitWriting(changes: Changes): boolean {
    return this.#gitLock !== undefined && changesText(changes) && isFile(this.#gitLock)
  }

  #record(files: Set<string>, milliseconds: number): void {
    this.#swapped ??= { files: new Set(), milliseconds: 0 }
    for (const file of files) this.#swapped.files.add(file)
    this.#swapped.milliseconds += milliseconds
  }
}

function newAmong(problems: Problem[], before: Problem[]): Problem[] {
  const known = new Set(before.map(problemKey))
  return problems.filter((problem) => !known.has(problemKey(problem)))
}

/** The table shows a controller's syntax errors. Those of other modules would first be met by a request. */
function hasSyntaxError({ edited }: Changes, scanner: Scanner): boolean {
  try {
    for (const [file, text = ''] of edited) {
      if (SOURCE_FILE.test(file) && !scanner.isClassFile(file)) parseSource(file, text)
      else if (file.endsWith('.json')) JSON.parse(text)
    }
    return false
  } catch {
    return true
  }
}
