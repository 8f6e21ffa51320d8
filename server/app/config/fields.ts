import { WARNING_CODES } from '../../../conventions/problem-codes.js'
import {
  AMOUNT,
  BOOLEAN,
  either,
  FUNCTION,
  listOf,
  MAP,
  mapOf,
  oneOf,
  TEXT,
  type Field,
} from '../../../conventions/routes-file/fields.js'
import type { Config } from '../../api/config.js'

function isOrigin(value: unknown): boolean {
  if (typeof value !== 'string' || !/^https?:\/\//i.test(value) || !URL.canParse(value)) return false
  const { href, origin } = new URL(value)
  return href === `${origin}/`
}

const PLAIN_PATH: Field = [
  (value) => typeof value === 'string' && /^[^*]+$/.test(value),
  'a file or a folder, with no "*"',
]
const ORIGIN: Field = [isOrigin, 'a scheme and a host with no path, such as https://example.com']
export const EXTENSION: Field = [
  (value) => typeof value === 'string' && /^(\.[^./\\]+)+$/.test(value),
  "an extension with its dot, such as '.njk'",
]

export const CONFIG_FIELDS: Record<keyof Config, Field> = {
  port: [
    (value) => Number.isInteger(value) && Number(value) >= 0 && Number(value) <= 65535,
    'a whole number from 0 to 65535',
  ],
  host: TEXT,
  url: ORIGIN,
  logLevel: oneOf('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'),
  trustProxy: either(BOOLEAN, TEXT, listOf(TEXT), FUNCTION),
  trustedOrigins: listOf(ORIGIN),
  allowedHosts: listOf(TEXT),
  ignoreWarnings: listOf(oneOf(...WARNING_CODES)),
  trailingSlash: BOOLEAN,
  templateExtensions: listOf(EXTENSION),
  bindings: mapOf(FUNCTION),
  services: mapOf(FUNCTION),
  conditions: mapOf(FUNCTION),
  limits: MAP,
  watch: MAP,
  settings: MAP,
  environments: mapOf(MAP),
  fastify: MAP,
  formatError: FUNCTION,
  setup: FUNCTION,
  create: FUNCTION,
  engines: mapOf(FUNCTION),
  nunjucks: FUNCTION,
  matchers: listOf(FUNCTION),
  results: listOf(FUNCTION),
  openapi: MAP,
  on: mapOf(FUNCTION),
}

export const NESTED_FIELDS: Record<'limits' | 'watch', Record<string, Field>> = {
  limits: { url: AMOUNT, body: AMOUNT, depth: AMOUNT, fields: AMOUNT, files: AMOUNT, requestTime: AMOUNT },
  watch: { poll: either(BOOLEAN, AMOUNT), include: listOf(PLAIN_PATH) },
}
