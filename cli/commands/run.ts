import { inspect } from 'node:util'
import type { ConfiguredTypes } from '../../conventions/catalog/inputs.js'
import { formatProblem, isFatal, ProblemError, type Problem } from '../../conventions/problems.js'
import { configuredTypes, loadSettings } from '../../server/app/config/settings.js'
import { appFrames } from '../../server/app/modules/errors.js'
import { Project, UsageError } from '../../server/app/project.js'
import { relativeName } from '../../support/paths.js'
import { printable } from '../../support/terminal.js'
import { messageOf } from '../../support/values.js'
import { readCommands } from './catalog.js'
import { commandList, groupHelp, noSuchCommand } from './help.js'
import { invoke } from './invoke.js'
import { openIo, type Io } from './io.js'
import { CommandLine } from './parse.js'
import { CommandUsageError } from './values.js'

export interface RunOptions {
  /** The app's folder. By default, the current one. */
  root?: string
  /** Replaces any part of the terminal. */
  io?: Partial<Io>
  /** The program's name in usage lines. By default, `wayfold run`. */
  name?: string
  /** Text to show above the list of commands, or a function that rewrites any help text. */
  help?: string | ((text: string) => string)
}

// From sysexits.h.
const WRONG_USAGE = 64
const FAILED = 70

function textOf(value: unknown): string {
  if (typeof value !== 'object') return String(value)
  return JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? String(item) : item), 2)
}

/** Prints a command's return value, or uses it as the exit code if it is a number. */
function exitCodeOf(value: unknown, io: Io): number {
  if (typeof value === 'number') {
    // The system would keep only the low byte, and 256 would read as success.
    if (Number.isInteger(value) && value >= 0 && value <= 255) return value
    throw new UsageError(`The command returned ${value}, but an exit code is a whole number from 0 to 255.`)
  }
  if (value === undefined || value === null || value === '') return 0
  const text = textOf(value)
  io.out(text.endsWith('\n') ? text : `${text}\n`)
  return 0
}

function describeFailure(error: unknown, root: string): string {
  if (error instanceof ProblemError || error instanceof UsageError) return error.message
  const frames = appFrames(error).map(({ file, line }) => `  at ${relativeName(root, file)}:${line}`)
  const cause = error instanceof Error && error.cause ? [`Caused by: ${inspect(error.cause)}`] : []
  return [messageOf(error), ...frames, ...cause].join('\n')
}

function isHelpFlag(word: string): boolean {
  return word === '--help' || word === '-h'
}

/** The app's own `help` command wins, also while its file is broken. */
function hasOwnHelp(project: Project, types: ConfiguredTypes): boolean {
  const problems: Problem[] = []
  return readCommands(project, types, problems, 'help').some(({ name }) => name === 'help') || problems.length > 0
}

async function run(
  project: Project,
  argv: string[],
  { name = 'wayfold run', help }: RunOptions,
  io: Io,
): Promise<number> {
  const settings = await loadSettings(project)
  if (settings.problems.some(isFatal)) throw project.error(settings.problems)
  const types = configuredTypes(settings)
  const showHelp = (text: string): number => {
    io.out(typeof help === 'function' ? help(text) : text)
    return 0
  }
  const problems: Problem[] = []
  const [wanted, ...rest] = argv[0] === 'help' && !hasOwnHelp(project, types) ? [...argv.slice(1, 2), '--help'] : argv

  if (wanted === undefined || isHelpFlag(wanted)) {
    const list = commandList(readCommands(project, types, problems), name)
    for (const one of problems) io.err(`${formatProblem(project.root, one)}\n\n`)
    return showHelp(typeof help === 'string' ? `${help.trimEnd()}\n\n${list}` : list)
  }
  const command = readCommands(project, types, problems, wanted).find((one) => one.name === wanted)
  const blocking = command?.problems ?? problems
  if (blocking.length > 0) throw project.error(blocking)
  if (!command) {
    const commands = readCommands(project, types, [])
    const ofGroup = rest.some(isHelpFlag) && groupHelp(wanted, commands, name)
    if (ofGroup) return showHelp(ofGroup)
    io.err(noSuchCommand(wanted, commands, name))
    return WRONG_USAGE
  }
  const line = new CommandLine(command, name)
  try {
    const values = line.parse(rest)
    return values ? exitCodeOf(await invoke({ project, settings, command, values, io }), io) : showHelp(line.help)
  } catch (error) {
    if (!(error instanceof CommandUsageError)) throw error
    io.err(`${error.message.split('\n').map(printable).join('\n')}\n${line.usage}\n`)
    return WRONG_USAGE
  }
}

export async function runCommand(argv: string[], options: RunOptions): Promise<number> {
  const { io, close } = openIo(options.io)
  let root = process.cwd()
  try {
    const project = new Project({ root: options.root ?? '.' })
    root = project.root
    return await run(project, argv, options, io)
  } catch (error) {
    io.err(`${describeFailure(error, root)}\n`)
    return FAILED
  } finally {
    close()
  }
}
