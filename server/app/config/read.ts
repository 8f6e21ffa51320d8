import { isNamePattern, matchesName } from '../../../conventions/names.js'
import { problem, within, type Problem, type SourceLocation } from '../../../conventions/problems.js'
import { readFields } from '../../../conventions/routes-file/fields.js'
import { BUILT_IN_CONDITIONS } from '../../../conventions/routes-file/rules/conditions.js'
import { suggest } from '../../../support/suggest.js'
import { mergeMaps } from '../../../support/values.js'
import type { Config } from '../../api/config.js'
import { EVENT_NAMES } from '../events.js'
import { readFastifyOptions } from './fastify-options.js'
import { CONFIG_FIELDS, EXTENSION, NESTED_FIELDS } from './fields.js'

/** Checks a config, with every environment in it, and lays the current one over it. */
export function readConfig(value: unknown, file: string, nodeEnv: string, problems: Problem[]): Config {
  const top = { file, keys: [] }
  const { environments = {}, ...base } = readLayer(value, 'The config', top, problems)
  let current: Config = {}
  for (const [name, given] of Object.entries(environments)) {
    const location = within(top, 'environments', name)
    const layer = readLayer(given, `The environment "${name}"`, location, problems)
    if (name === nodeEnv) current = layer
    if (!layer.environments) continue
    const message = 'An environment cannot hold "environments".'
    problems.push(problem('unknown-key', within(location, 'environments'), message, 'Move them to the top.'))
  }
  const config = mergeMaps(base, { ...current }) as Config
  problems.push(...checkServiceNames(config, top))
  return config
}

/** A type has one meaning. Otherwise a visitor's URL could choose the `Member` that was meant to be the visitor. */
function checkServiceNames({ services = {}, bindings = {} }: Config, top: SourceLocation): Problem[] {
  return Object.keys(services)
    .filter((name) => name === 'Context' || Object.hasOwn(bindings, name))
    .map((name) => {
      const rival = name === 'Context' ? "the request's context" : 'a record from "bindings"'
      const message = `"services" has "${name}", but a parameter of that type already gets ${rival}.`
      const fix = `Give the service a type name of its own, such as: type Current${name} = ${name}.`
      return problem('bad-value', within(top, 'services', name), message, fix)
    })
}

function readLayer(value: unknown, subject: string, location: SourceLocation, problems: Problem[]): Config {
  const layer = readFields<Config>(value, CONFIG_FIELDS, subject, location, problems)
  for (const key of ['limits', 'watch'] as const) {
    if (!layer[key]) continue
    layer[key] = readFields<object>(layer[key], NESTED_FIELDS[key], `"${key}"`, within(location, key), problems)
  }
  layer.fastify &&= readFastifyOptions(layer.fastify, within(location, 'fastify'), problems)
  const keyChecks = { engines: checkEngineKey, conditions: checkConditionKey, on: checkEventKey }
  for (const [key, check] of Object.entries(keyChecks)) {
    const names = Object.keys(layer[key as keyof typeof keyChecks] ?? {})
    problems.push(...names.flatMap((name) => check(name, within(location, key, name)) ?? []))
  }
  return layer
}

function checkEngineKey(extension: string, location: SourceLocation): Problem | undefined {
  const [isExtension, expected] = EXTENSION
  if (isExtension(extension)) return undefined
  const message = `"engines" has the key "${extension}", but each must be ${expected}.`
  return problem('bad-value', location, message, `Write '.${extension.replace(/^[*.]+/, '')}'.`)
}

function checkConditionKey(name: string, location: SourceLocation): Problem | undefined {
  if (!BUILT_IN_CONDITIONS.includes(name)) return undefined
  return problem('bad-value', location, `"${name}" is a built-in condition, so yours would never run.`, 'Rename it.')
}

function checkEventKey(pattern: string, location: SourceLocation): Problem | undefined {
  if (isNamePattern(pattern) && EVENT_NAMES.some((name) => matchesName(pattern, name))) return undefined
  const message = `"on" listens for '${pattern}', which matches no event.`
  return problem('matches-nothing', location, message, suggest(pattern, EVENT_NAMES))
}
