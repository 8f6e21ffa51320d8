import { problem, within, type Problem, type SourceLocation } from '../../../conventions/problems.js'
import {
  BOOLEAN,
  either,
  FUNCTION,
  MAP,
  oneOf,
  readFields,
  TEXT,
  type Field,
} from '../../../conventions/routes-file/fields.js'
import { suggest } from '../../../support/suggest.js'
import { isObject, ownValue } from '../../../support/values.js'
import type { FastifyOptions } from '../../api/config.js'

/** The longest delay that a timer takes. */
const MAX_DELAY_MS = 2 ** 31 - 1
const TIME: Field = [
  (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) <= MAX_DELAY_MS,
  `a whole number of milliseconds, from 0 to ${MAX_DELAY_MS}`,
]

const FIELDS: Record<keyof FastifyOptions, Field> = {
  logger: [(value) => value === true || MAP[0](value), "an object of pino's options"],
  loggerInstance: [(value) => isObject(value) && typeof value.child === 'function', "a logger with pino's methods"],
  disableRequestLogging: either(BOOLEAN, FUNCTION),
  genReqId: FUNCTION,
  requestIdHeader: either(TEXT, oneOf(false)),
  requestIdLogLabel: TEXT,
  connectionTimeout: TIME,
  keepAliveTimeout: TIME,
  handlerTimeout: TIME,
  pluginTimeout: TIME,
  ajv: MAP,
  schemaErrorFormatter: FUNCTION,
}

/** Fastify's options that wayfold has a setting of its own for. */
const SETTINGS: Record<string, string> = {
  bodyLimit: 'limits.body',
  requestTimeout: 'limits.requestTime',
  maxParamLength: 'limits.url',
  trustProxy: 'trustProxy',
  ignoreTrailingSlash: 'trailingSlash',
  frameworkErrors: 'formatError',
  clientErrorHandler: 'formatError',
  logLevel: 'logLevel',
  port: 'port',
  host: 'host',
}

const PLUGIN_FORM = "For any other option, create the Fastify server yourself and register wayfold's plugin on it."

/** Checks the config's `fastify` key. */
export function readFastifyOptions(value: object, location: SourceLocation, problems: Problem[]): FastifyOptions {
  const passed = Object.entries(value).filter(([key, given]) => {
    const refusal = given === undefined ? undefined : refusalOf(key, given, within(location, key))
    if (refusal) problems.push(refusal)
    return given !== undefined && !refusal
  })
  const options = readFields<FastifyOptions>(Object.fromEntries(passed), FIELDS, '"fastify"', location, problems)
  if (!options.logger || !options.loggerInstance) return options
  const message = '"fastify" has both "logger" and "loggerInstance".'
  problems.push(problem('bad-value', within(location, 'logger'), message, 'Give these options to your own logger.'))
  return { ...options, logger: undefined }
}

function refusalOf(key: string, value: unknown, location: SourceLocation): Problem | undefined {
  const useSetting = (name: string): string => `Use "${name}", outside "fastify".`
  if (key === 'logger' && (value === false || (isObject(value) && value.level !== undefined))) {
    const fix = `${useSetting('logLevel')} 'silent' turns the log off.`
    return problem('bad-value', location, '"fastify" cannot set how much is logged.', fix)
  }
  if (Object.hasOwn(FIELDS, key)) return undefined
  const setting = ownValue(SETTINGS, key)
  const fix = setting ? useSetting(setting) : `${suggest(key, Object.keys(FIELDS))} ${PLUGIN_FORM}`
  return problem('unknown-key', location, `"fastify" does not pass "${key}" on to the server.`, fix)
}
