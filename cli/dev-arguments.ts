import { parseArgs } from 'node:util'

export const MAX_PORT = 65535

interface DevArguments {
  root: string
  flags: { port?: number; host?: string }
}

export function isWholeNumber(text: string, least: number, most: number): boolean {
  return /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most
}

/** Reads a correct `dev` command line without commander, which is slow to load. Help and mistakes are left to that. */
export function readDevArguments([command, ...args]: string[]): DevArguments | undefined {
  if (command !== 'dev') return undefined
  try {
    const options = { port: { type: 'string', multiple: true }, host: { type: 'string' } } as const
    const { positionals, values } = parseArgs({ args, options, allowPositionals: true })
    const { port: ports = [], host } = values
    if (positionals.length > 1 || !ports.every((port) => isWholeNumber(port, 0, MAX_PORT))) return undefined
    return { root: positionals[0] ?? '.', flags: { port: ports.map(Number).at(-1), host } }
  } catch {
    return undefined
  }
}
