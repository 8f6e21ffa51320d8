import { KEYED_SOURCES, PLAIN_SOURCES } from '../../conventions/definitions/conditions.js'
import { readFields } from '../../conventions/definitions/fields.js'
import { isNamePattern, matchesName } from '../../conventions/names.js'
import { problem, within, type Place, type Problem } from '../../conventions/problems.js'
import { suggest } from '../../support/suggest.js'
import { mergeMaps, ownValue, type Dictionary } from '../../support/values.js'
import type { Config } from '../api/config.js'
import { EVENT_NAMES } from '../events.js'
import { CONFIG_FIELDS, EXTENSION, NESTED_FIELDS } from './fields.js'

/** Checks a config, with every environment in it, and lays the current one over it. */
export function readConfig(value: unknown, file: string, nodeEnv: string, problems: Problem[]): Config {
  const top = { file, keys: [] }
  const { environments = {}, ...base } = readLayer(value, 'The config', top, problems)
  const layers: Dictionary<Config> = {}
  for (const [name, layer] of Object.entries(environments)) {
    const place = within(top, 'environments', name)
    layers[name] = readLayer(layer, `The environment "${name}"`, place, problems)
    if (layers[name].environments) {
      problems.push(
        problem(
          'unknown-key',
          within(place, 'environments'),
          'An environment cannot hold "environments".',
          'Move them to the top.',
        ),
      )
    }
  }
  return mergeMaps(base, { ...ownValue(layers, nodeEnv) }) as Config
}

function readLayer(value: unknown, subject: string, place: Place, problems: Problem[]): Config {
  const layer = readFields<Config>(value, CONFIG_FIELDS, subject, place, problems)
  for (const key of ['limits', 'watch'] as const) {
    if (layer[key])
      layer[key] = readFields<object>(layer[key], NESTED_FIELDS[key], `"${key}"`, within(place, key), problems)
  }
  for (const extension of Object.keys(layer.engines ?? {}).filter((key) => !EXTENSION[0](key))) {
    const message = `"engines" has the key "${extension}", but each must be ${EXTENSION[1]}.`
    problems.push(problem('bad-value', within(place, 'engines', extension), message, `Write '.${extension}'.`))
  }
  const builtIn = [...KEYED_SOURCES, ...PLAIN_SOURCES, 'any', 'all', 'not']
  for (const name of Object.keys(layer.conditions ?? {}).filter((key) => builtIn.includes(key))) {
    problems.push(
      problem(
        'bad-value',
        within(place, 'conditions', name),
        `"${name}" is a built-in condition, so yours would never run.`,
        'Rename it.',
      ),
    )
  }
  for (const pattern of Object.keys(layer.on ?? {})) {
    if (isNamePattern(pattern) && EVENT_NAMES.some((name) => matchesName(pattern, name))) continue
    problems.push(
      problem(
        'matches-nothing',
        within(place, 'on', pattern),
        `"on" listens for '${pattern}', which matches no event.`,
        suggest(pattern, EVENT_NAMES),
      ),
    )
  }
  return layer
}
