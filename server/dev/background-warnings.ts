import { setImmediate as nextTurn } from 'node:timers/promises'
import { problemKey, type Problem } from '../../conventions/problems.js'
import { findConstructorWarnings } from '../app/constructor-warnings.js'
import { findGuardWarnings } from '../app/guard-warnings.js'
import type { AppSnapshot } from '../app/snapshot.js'
import { applyWarningRules } from '../app/warnings.js'
import type { Terminal } from './terminal.js'

/** Long enough for the browser's reload after a save to go first. */
const DELAY_MS = 300

/** Looks for the warnings that need the app's imports, classes or templates, without delaying a launch or a save. */
export class BackgroundWarnings {
  #timer: NodeJS.Timeout | undefined
  #shown = new Set<string>()

  constructor(private readonly terminal: Terminal) {}

  schedule(snapshot: AppSnapshot): void {
    clearTimeout(this.#timer)
    const timer = setTimeout(async () => {
      if (snapshot.blocking.length > 0) return
      const isOutdated = (): boolean => this.#timer !== timer
      const found = [...(await findGuardWarnings(snapshot)), ...(await checkTemplates(snapshot, isOutdated))]
      if (isOutdated()) return
      const warnings = applyWarningRules(snapshot, [...found, ...findConstructorWarnings(snapshot)])
      this.terminal.moreProblems(warnings.filter((one) => !this.#shown.has(problemKey(one))))
      this.#shown = new Set(warnings.map(problemKey))
    }, DELAY_MS).unref()
    this.#timer = timer
  }
}

/** Works in small steps, with requests served between them, and gives up once there is a newer save. */
async function checkTemplates(snapshot: AppSnapshot, isOutdated: () => boolean): Promise<Problem[]> {
  const { TemplateChecks } = await import('../app/template-checks/checks.js')
  const pause = async (): Promise<void> => {
    await nextTurn()
    if (isOutdated()) throw new Error('A newer save has come.')
  }
  try {
    return await new TemplateChecks(snapshot, pause).names()
  } catch (error) {
    if (isOutdated()) return []
    throw error
  }
}
