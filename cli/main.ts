#!/usr/bin/env node
// It imports little up front, since what loads before `dev` has turned its code cache on is compiled at every launch.
import { endQuietlyOnClosedPipe, flush } from './output.js'

/** Returns the exit code, or `undefined` for a server that keeps running. */
async function main(argv: string[]): Promise<number | undefined> {
  // All that follows `run` is the app's own, and a command should not wait for the rest of this program to load.
  if (argv[0] !== 'run') return (await import('./program.js')).runProgram(argv)
  const code = await (await import('./commands/run.js')).runCommand(argv.slice(1), {})
  const { disposeModules } = await import('../server/app/modules/dispose.js')
  await disposeModules(undefined, console.error)
  return code
}

async function describe(error: unknown): Promise<unknown> {
  const { ProblemError, summarize } = await import('../conventions/problems.js')
  const { UsageError } = await import('../server/app/project.js')
  if (error instanceof ProblemError) return `${error.message}\n\n${summarize(error.problems)}`
  return error instanceof UsageError ? error.message : error
}

endQuietlyOnClosedPipe()
void main(process.argv.slice(2))
  .catch(async (error: unknown) => {
    console.error(await describe(error))
    return 1
  })
  .then(async (code) => {
    if (code === undefined) return
    await flush()
    // The app's modules may have left a connection or a timer open.
    process.exit(code)
  })
