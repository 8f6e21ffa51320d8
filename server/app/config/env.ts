import path from 'node:path'
import { problem, readOrReport, type Problem } from '../../../conventions/problems.js'
import { isFile } from '../../../support/paths.js'
import { lineAt } from '../../../support/text.js'
import { show, type Dictionary } from '../../../support/values.js'
import type { Config } from '../../api/config.js'
import type { Project } from '../project.js'
import { checkEnvText, parseEnvText } from './env-file.js'
import { CONFIG_FIELDS } from './fields.js'

const SETTING_VARIABLES = { PORT: 'port', HOST: 'host', APP_URL: 'url', LOG_LEVEL: 'logLevel' } as const

/** What `.env` files put into `process.env`, to tell it from the real environment, which always wins. */
const applied = new Map<string, { value: string; root: string }>()

/** Lays an app's `.env` under the environment. Gives its `NODE_ENV`, and the settings that variables decide. */
export function loadEnvironment(project: Project, problems: Problem[]): { nodeEnv: string; config: Config } {
  const { root, scanner, mode, flags } = project
  const file = path.join(root, '.env')
  const text = (isFile(file) && readOrReport(problems, () => scanner.files.text(file))) || ''
  const written = text ? parseEnvText(text) : {}
  problems.push(...checkEnvText(text, file))
  written.NODE_ENV ||= mode === 'dev' ? 'development' : 'production'
  apply(written, root)

  // `process.env` may also hold the `.env` of another app in this process.
  const valueOf = (name: string): string | undefined => (isFromEnvironment(name) ? process.env[name] : written[name])
  const config: Dictionary = {}
  for (const [name, key] of Object.entries(SETTING_VARIABLES)) {
    const given = valueOf(name)?.trim()
    if (!given || (flags as Config)[key] !== undefined) continue
    const value = convert(key, given)
    const [test, expected] = CONFIG_FIELDS[key]
    if (test(value)) config[key] = value
    else {
      const line = lineAt(text, text.search(new RegExp(String.raw`^[^#\n]*\b${name}\b`, 'm')))
      const fix = isFromEnvironment(name)
        ? 'It is set in the environment, which beats .env. Correct it there.'
        : 'Correct it in .env.'
      problems.push(problem('bad-value', { file, line }, `${name} is ${show(given)}, but must be ${expected}.`, fix))
    }
  }
  return { nodeEnv: valueOf('NODE_ENV')!.trim(), config }
}

function convert(key: keyof Config, text: string): string | number {
  if (key === 'port' && /^\d+$/.test(text)) return Number(text)
  return key === 'logLevel' ? text.toLowerCase() : text
}

function isFromEnvironment(name: string): boolean {
  const value = process.env[name]
  // Containers often pass a variable on as empty when it is not set. For wayfold's own, empty has no other meaning.
  if (value === '' && (name === 'NODE_ENV' || Object.hasOwn(SETTING_VARIABLES, name))) return false
  return value !== undefined && value !== applied.get(name)?.value
}

/** Replaces what this app's `.env` put into `process.env` the last time. */
function apply(variables: Dictionary<string>, root: string): void {
  for (const [name, entry] of applied) {
    if (entry.root !== root || isFromEnvironment(name)) continue
    delete process.env[name]
    applied.delete(name)
  }
  for (const [name, value] of Object.entries(variables)) {
    if (isFromEnvironment(name)) continue
    process.env[name] = value
    applied.set(name, { value, root })
  }
}
