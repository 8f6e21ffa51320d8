import type * as Commander from 'commander'
import { Project, type ProjectOptions } from '../server/project.js'
import { requirePackage } from '../support/require.js'
import type { Kind } from './scaffold/make.js'

const { Command, CommanderError, InvalidArgumentError, Argument } = requirePackage<typeof Commander>('commander')

interface ServeFlags {
  port?: number
  host?: string
  workers?: number
}

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text)
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`)
  }
}

/** Every command but `run`. Each loads its own code, so that `start` loads nothing of `dev`. */
export async function runProgram(argv: string[]): Promise<number | undefined> {
  let exitCode: number | undefined
  const program = new Command('wayfold')
    .description('Serve the controllers and templates in a folder.')
    .version(requirePackage<{ version: string }>('../package.json').version)
    .showHelpAfterError('Add --help to see the usage.')
    .exitOverride()
  const inFolder = (name: string, description: string): Commander.Command =>
    program.command(name).description(description).argument('[dir]', "the app's folder", '.')
  const serving = (name: string, description: string, host: string): Commander.Command =>
    inFolder(name, description)
      .option('--port <number>', 'the port to listen on (default: 3000)', wholeNumber(0, 65535))
      .option('--host <address>', `the address to listen on (default: ${host})`)
  const open = (root: string, options?: Partial<ProjectOptions>): Project => new Project({ root, ...options })
  const finish = async (work: Promise<number>): Promise<void> => void (exitCode = await work)

  serving('dev', 'serve the app, swap in edits and reload the browser', 'loopback').action(
    async (dir: string, flags: ServeFlags) => {
      const project = open(dir, { mode: 'dev', flags })
      await new (await import('../server/dev/server.js')).DevServer(project).start()
    },
  )
  serving('start', 'serve the app for production', 'all interfaces')
    .option('--workers <number>', 'how many processes share the port', wholeNumber(1, 1024))
    .action(async (dir: string, { workers, ...flags }: ServeFlags) => {
      const project = open(dir, { flags })
      if (workers && (await import('node:cluster')).default.isPrimary)
        (await import('../server/production/workers.js')).superviseWorkers(workers)
      else await (await import('../server/production/serve.js')).serve(project)
    })
  inFolder('routes', 'list the routes')
    .option('--json', 'print JSON')
    .option('--filter <pattern>', "only the routes whose names match, such as 'admin.*'")
    .action(async (dir: string, flags: { json?: boolean; filter?: string }) =>
      finish((await import('./routes.js')).printRoutes(open(dir), flags)),
    )
  program
    .command('explain')
    .description('say what answers a URL, or why nothing does')
    .usage('[options] [verb] <url>')
    .argument('<verb-or-url>', 'a path or a whole URL, after its verb unless that is GET')
    .argument('[url]')
    .option('--dir <dir>', "the app's folder", '.')
    .option(
      '-H, --header <line>',
      "a request header, such as 'Cookie: beta=yes'",
      (line: string, lines: string[] = []) => [...lines, line],
    )
    .action(async (first: string, second: string | undefined, flags: { dir: string; header?: string[] }) =>
      finish(
        (await import('./explain.js')).explain(
          open(flags.dir),
          second ? first : 'GET',
          second ?? first,
          flags.header ?? [],
        ),
      ),
    )
  inFolder('check', 'print every problem and warning').action(async (dir: string) =>
    finish((await import('./check.js')).check(open(dir))),
  )
  inFolder('openapi', 'print an OpenAPI 3.1 document').action(async (dir: string) =>
    finish((await import('./openapi/print.js')).printOpenApi(open(dir, { withReturnTypes: true }))),
  )
  inFolder('init', 'write a new app, and overwrite nothing').action(async (dir: string) =>
    finish((await import('./scaffold/init.js')).init(dir)),
  )
  program
    .command('make')
    .description('write a new controller, page, middleware or command')
    .addArgument(new Argument('<kind>', 'what to write').choices(['controller', 'page', 'middleware', 'command']))
    .argument('<name>', 'its name, with any folders, such as admin/reports')
    .action(async (kind: Kind, name: string) =>
      finish((await import('./scaffold/make.js')).make(open('.'), kind, name)),
    )
  program.command('run').description("run one of the app's commands, or list them").argument('[command...]')

  try {
    await program.parseAsync(argv, { from: 'user' })
    return exitCode
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode
    throw error
  }
}
