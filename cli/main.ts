import { ProblemError, summarize } from '../conventions/problems.js'
import { disposeModules } from '../server/app/modules/dispose.js'
import { UsageError } from '../server/app/project.js'
import { readDevArguments } from './dev-arguments.js'
import { endQuietlyOnClosedPipe, flush } from './output.js'

/** Returns the exit code, or `undefined` for a server that keeps running. */
async function main(argv: string[]): Promise<number | undefined> {
  const devArguments = readDevArguments(argv)
  if (devArguments) return (await import('./dev.js')).dev(devArguments)
  // All that follows `run` is the app's own, and a command should not wait for commander to load.
  if (argv[0] !== 'run') return (await import('./program.js')).runProgram(argv)
  const code = await (await import('./commands/run.js')).runCommand(argv.slice(1), {})
  await disposeModules(undefined, console.error)
  return code
}

function describe(error: unknown): unknown {
  if (error instanceof ProblemError) return `${error.message}\n\n${summarize(error.problems)}`
  return error instanceof UsageError ? error.message : error
}

endQuietlyOnClosedPipe()
void main(process.argv.slice(2))
  .catch((error: unknown) => {
    console.error(describe(error))
    return 1
  })
  .then(async (code) => {
    if (code === undefined) return
    await flush()
    // The app's modules may have left a connection or a timer open.
    process.exit(code)
  })
