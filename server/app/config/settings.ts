import path from 'node:path'
import type { ConfiguredTypes } from '../../../conventions/catalog/inputs.js'
import type { Problem } from '../../../conventions/problems.js'
import { findSource } from '../../../support/paths.js'
import type { Config, Limits } from '../../api/config.js'
import type { Project } from '../project.js'
import { loadEnvironment } from './env.js'
import { readConfig } from './read.js'

type Defaulted =
  | 'trailingSlash'
  | 'templateExtensions'
  | 'trustedOrigins'
  | 'allowedHosts'
  | 'bindings'
  | 'services'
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
const DEFAULT_LIMITS: Required<Limits> = {
  url: 8 * 1024,
  body: 1024 * 1024,
  depth: 64,
  fields: 250_000,
  files: 10_000,
  requestTime: 30_000,
}

export async function loadSettings(project: Project): Promise<Settings> {
  const problems: Problem[] = []
  const environment = loadEnvironment(project, problems)
  const file = findSource(path.join(project.root, 'wayfold.config'))
  const loaded = file && (await project.importDefault(file, problems))
  const config = file && loaded ? readConfig(loaded.value, file, environment.nodeEnv, problems) : {}
  const flags = Object.fromEntries(Object.entries(project.flags).filter(([, value]) => value !== undefined))
  const engines = config.engines ?? {}
  return {
    trailingSlash: false,
    allowedHosts: [],
    bindings: {},
    services: {},
    conditions: {},
    matchers: [],
    results: [],
    on: {},
    settings: {},
    logLevel: 'info',
    ...config,
    ...environment.config,
    ...flags,
    engines,
    templateExtensions: [...new Set([...(config.templateExtensions ?? ['.njk', '.html']), ...Object.keys(engines)])],
    trustedOrigins: (config.trustedOrigins ?? []).map((origin) => new URL(origin).origin),
    limits: { ...DEFAULT_LIMITS, ...config.limits },
    file,
    problems,
  }
}

export function configuredTypes({ bindings, services }: Settings): ConfiguredTypes {
  return { bindingNames: Object.keys(bindings), serviceNames: Object.keys(services) }
}
