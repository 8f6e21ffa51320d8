import path from 'node:path'
import { parseEnv } from 'node:util'
import { readOrReport, type Problem } from '../../conventions/problems.js'
import type { Files } from '../../conventions/source/files.js'
import { isFile } from '../../support/paths.js'

export type Variables = Record<string, string | undefined>

/** What `.env` files put into `process.env`, to tell it from the real environment, which always wins. */
const applied = new Map<string, { value: string; root: string }>()

export function parseEnvText(text: string): Record<string, string> {
  return parseEnv(text) as Record<string, string>
}

function isFromEnvironment(name: string): boolean {
  return process.env[name] !== undefined && process.env[name] !== applied.get(name)?.value
}

/** Lays an app's `.env` under the environment, and gives the variables as that app sees them. */
export function applyEnvFile(root: string, files: Files, nodeEnv: string, problems: Problem[]): Variables {
  const file = path.join(root, '.env')
  const written = isFile(file) ? readOrReport(problems, () => parseEnvText(files.text(file))) : {}
  const own: Record<string, string> = { NODE_ENV: nodeEnv, ...written }
  for (const [name, entry] of applied) {
    if (entry.root !== root || isFromEnvironment(name)) continue
    delete process.env[name]
    applied.delete(name)
  }
  for (const [name, value] of Object.entries(own)) {
    if (isFromEnvironment(name)) continue
    process.env[name] = value
    applied.set(name, { value, root })
  }
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => name in own || isFromEnvironment(name)))
}
