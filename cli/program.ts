import type * as Commander from 'commander'
import { Project } from '../server/app/project.js'
import { requirePackage } from '../support/require.js'
import { isWholeNumber, MAX_PORT } from './dev-arguments.js'
import type { ExplainFlags } from './explain.js'
import type { RoutesFlags } from './routes.js'
import type { Kind } from './scaffold/make.js'

const { Command, CommanderError, InvalidArgumentError, Argument } = requirePackage<typeof Commander>('commander')

interface ServeFlags {
  port?: number
  host?: string
  workers?: number
  strict?: boolean
}

/** Receives the exit code of a finished command. A server never calls it. */
type Finish = (exitCode: number) => void

const STRICT_HELP = 'treat warnings as problems'

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (isWholeNumber(text, least, most)) return Number(text)
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`)
  }
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value]
}

function inFolder(program: Commander.Command, name: string, description: string): Commander.Command {
  return program.command(name).description(description).argument('[dir]', "the app's folder", '.')
}

function addServers(program: Commander.Command): void {
  const serving = (name: string, description: string, host: string): Commander.Command =>
    inFolder(program, name, description)
      .option('--port <number>', 'the port to listen on (default: 3000)', wholeNumber(0, MAX_PORT))
      .option('--host <address>', `the address to listen on (default: ${host})`)

  serving('dev', 'serve the app, swap in edits and reload the browser', 'loopback').action(
    async (root: string, flags: ServeFlags) => (await import('./dev.js')).dev({ root, flags }),
  )
  serving('start', 'serve the app for production', 'all interfaces')
    .option('--workers <number>', 'how many processes share the port', wholeNumber(1, 1024))
    .option('--strict', STRICT_HELP)
    .action(async (root: string, { workers, strict, ...flags }: ServeFlags) => {
      const project = new Project({ root, flags, strict })
      if (workers && (await import('node:cluster')).default.isPrimary)
        (await import('../server/production/workers.js')).superviseWorkers(workers)
      else await (await import('../server/production/serve.js')).serve(project)
    })
}

function addReports(program: Commander.Command, finish: Finish): void {
  inFolder(program, 'routes', 'list the routes')
    .option('--json', 'print JSON')
    .option('--filter <pattern>', "only the routes whose names match, such as 'admin.*'")
    .action(async (root: string, flags: RoutesFlags) => {
      const { printRoutes } = await import('./routes.js')
      finish(await printRoutes(new Project({ root }), flags))
    })
  program
    .command('explain')
    .description('say what answers a URL, or why nothing does')
    .usage('[options] [verb] <url>')
    .argument('<url...>', 'a path or a whole URL, after its verb unless that is GET')
    .option('--dir <dir>', "the app's folder", '.')
    .option('-H, --header <line>', "a request header, such as 'Cookie: beta=yes'", collect)
    .action(async (words: string[], flags: ExplainFlags) => {
      const { explain } = await import('./explain.js')
      finish(await explain(new Project({ root: flags.dir }), words, flags))
    })
  inFolder(program, 'check', 'print every problem and warning')
    .option('--strict', STRICT_HELP)
    .action(async (root: string, { strict }: { strict?: boolean }) => {
      const { check } = await import('./check.js')
      finish(await check(new Project({ root, strict })))
    })
  program
    .command('test')
    .description("run the app's tests with node --test, which gets any other flags")
    .argument('[path...]', 'test files, or folders of *.test.* files (default: test)')
    .allowUnknownOption()
    .action(async (words: string[]) => {
      const { runTests } = await import('./run-tests.js')
      finish(await runTests(words))
    })
  inFolder(program, 'openapi', 'print an OpenAPI 3.1 document').action(async (root: string) => {
    const { printOpenApi } = await import('./openapi/print.js')
    finish(await printOpenApi(new Project({ root })))
  })
}

function addScaffolding(program: Commander.Command, finish: Finish): void {
  inFolder(program, 'init', 'write a new app, and overwrite nothing').action(async (root: string) => {
    const { init } = await import('./scaffold/init.js')
    finish(init(root))
  })
  program
    .command('make')
    .description('write a new controller, page, middleware or command')
    .addArgument(new Argument('<kind>', 'what to write').choices(['controller', 'page', 'middleware', 'command']))
    .argument('<name>', 'its name, with any folders, such as admin/reports')
    .action(async (kind: Kind, name: string) => {
      const { make } = await import('./scaffold/make.js')
      finish(await make(new Project({ root: '.' }), kind, name))
    })
}

/** Commander would list `explain` by its declared arguments, which cannot say that the first is the optional one. */
function listedAs(command: Commander.Command): string {
  return `${command.name()} ${command.usage().replace('[options]', '').trim()}`
}

/** Every command but `run`. Each loads its own code, so that `start` loads nothing of `dev`. */
export async function runProgram(argv: string[]): Promise<number | undefined> {
  let exitCode: number | undefined
  const finish: Finish = (code) => {
    exitCode = code
  }
  const program = new Command('wayfold')
    .description('Serve the controllers and templates in a folder.')
    .version(requirePackage<{ version: string }>('../package.json').version)
    .configureHelp({ subcommandTerm: listedAs })
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride()
  addServers(program)
  addReports(program, finish)
  addScaffolding(program, finish)
  program.command('run').description("run one of the app's commands, or list them").argument('[command...]')

  try {
    await program.parseAsync(argv, { from: 'user' })
    return exitCode
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode
    throw error
  }
}
