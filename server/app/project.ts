import path from 'node:path'
import { problem, ProblemError, readOrReport, type Problem } from '../../conventions/problems.js'
import { Scanner } from '../../conventions/scan/scanner.js'
import { realPath, statOf } from '../../support/paths.js'
import type { Dictionary } from '../../support/values.js'
import type { Flags } from './config/settings.js'
import { importProblem } from './modules/import-problem.js'
import { moduleLoader } from './modules/loader.js'

/** A mistake in how wayfold was called, not in the app. It needs its message, and no stack. */
export class UsageError extends Error {}

export interface ProjectOptions {
  root: string
  mode?: 'dev' | 'start'
  flags?: Flags
  /** Warnings count as problems. */
  strict?: boolean
}

/** An app's folder: its files, and the way to run them. */
export class Project {
  readonly root: string
  readonly mode: 'dev' | 'start'
  readonly flags: Flags
  readonly strict: boolean
  readonly scanner = new Scanner()
  /** Lets `dev` see each import, and stop waiting for one that never ends. */
  supervise?: (file: string, loading: Promise<Dictionary>) => Promise<Dictionary>

  constructor({ root, mode = 'start', flags = {}, strict = false }: ProjectOptions) {
    this.root = realPath(path.resolve(root))
    if (!statOf(this.root)?.isDirectory())
      throw new UsageError(`There is no folder ${path.resolve(root)}. Give the folder that holds the app.`)
    this.mode = mode
    this.flags = flags
    this.strict = strict
  }

  /** Rejects with a `ProblemError`. */
  async import(file: string): Promise<Dictionary> {
    const problems: Problem[] = []
    const text = readOrReport(problems, () => this.scanner.files.text(file))
    if (text === undefined) throw this.error(problems)
    try {
      const loading = moduleLoader().import(file, text)
      return await (this.supervise?.(file, loading) ?? loading)
    } catch (error) {
      throw error instanceof ProblemError ? error : this.error([importProblem(file, error)])
    }
  }

  /** A file's default export, or nothing after reporting why there is none. */
  async importDefault(file: string, problems: Problem[]): Promise<{ value: unknown } | undefined> {
    const module = await collectProblems(problems, () => this.import(file))
    if (!module) return undefined
    if ('default' in module) return { value: module.default }
    const fix = 'Write "export default" before its value.'
    problems.push(problem('bad-value', { file }, 'This file has no default export.', fix))
    return undefined
  }

  error(problems: Problem[]): ProblemError {
    return new ProblemError(this.root, problems)
  }
}

export async function collectProblems<T>(problems: Problem[], work: () => T | PromiseLike<T>): Promise<T | undefined> {
  try {
    return await work()
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error
    problems.push(...error.problems)
    return undefined
  }
}
