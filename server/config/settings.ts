import path from 'node:path'
import { problem, type Problem } from '../../conventions/problems.js'
import { findSource } from '../../support/paths.js'
import { lineAt } from '../../support/text.js'
import { show } from '../../support/values.js'
import type { Config, Limits } from '../api/config.js'
import type { Project } from '../project.js'
import { applyEnvFile, type Variables } from './env.js'
import { CONFIG_FIELDS } from './fields.js'
import { readConfig } from './read.js'

type Defaulted =
  | 'trailingSlash'
  | 'templateExtensions'
  | 'trustedOrigins'
  | 'allowedHosts'
  | 'bindings'
  | 'conditions'
  | 'engines'
  | 'matchers'
  | 'results'
  | 'on'
  | 'settings'
  | 'logLevel'

/** The config with its defaults, under `.env`, the environment and the flags. */
export interface Settings extends Omit<Config, Defaulted | 'limits'>, Required<Pick<Config, Defaulted>> {
  limits: Required<Limits>
  file?: string
  problems: Problem[]
}

export type Flags = Pick<Config, 'port' | 'host' | 'logLevel'>

export const DEFAULT_PORT = 3000
export const VARIABLES = { PORT: 'port', HOST: 'host', APP_URL: 'url', LOG_LEVEL: 'logLevel' } as const
const DEFAULT_LIMITS: Required<Limits> = { url: 8 * 1024, body: 1024 * 1024, depth: 64, requestTime: 30_000 }

export async function loadSettings(project: Project): Promise<Settings> {
  const { root, scanner, mode, flags } = project
  const problems: Problem[] = []
  const variables = applyEnvFile(root, scanner.files, mode === 'dev' ? 'development' : 'production', problems)
  const file = findSource(path.join(root, 'wayfold.config'))
  const loaded = file && (await project.importDefault(file, problems))
  const config = file && loaded ? readConfig(loaded.value, file, variables.NODE_ENV!, problems) : {}
  const given = Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined))
  const engines = config.engines ?? {}
  return {
    trailingSlash: false,
    allowedHosts: [],
    bindings: {},
    conditions: {},
    matchers: [],
    results: [],
    on: {},
    settings: {},
    logLevel: 'info',
    ...config,
    ...readVariables(project, variables, given, problems),
    ...given,
    engines,
    templateExtensions: [...new Set([...(config.templateExtensions ?? ['.njk', '.html']), ...Object.keys(engines)])],
    trustedOrigins: (config.trustedOrigins ?? []).map((origin) => new URL(origin).origin),
    limits: { ...DEFAULT_LIMITS, ...config.limits },
    file,
    problems,
  }
}

function readVariables({ root, scanner }: Project, variables: Variables, flags: Flags, problems: Problem[]): Config {
  const config: Record<string, unknown> = {}
  for (const [name, key] of Object.entries(VARIABLES)) {
    const text = variables[name]?.trim()
    if (!text || key in flags) continue
    const value = key === 'port' && /^\d+$/.test(text) ? Number(text) : key === 'logLevel' ? text.toLowerCase() : text
    const [test, wants] = CONFIG_FIELDS[key]
    if (test(value)) config[key] = value
    else {
      const file = path.join(root, '.env')
      const written = scanner.files.texts.get(file) ?? ''
      const place = { file, line: lineAt(written, written.search(new RegExp(`\\b${name}\\s*=`))) }
      problems.push(
        problem(
          'bad-value',
          place,
          `${name} is ${show(text)}, but must be ${wants}.`,
          'Correct it in .env or in the environment.',
        ),
      )
    }
  }
  return config
}
