import type { File } from 'node:buffer'
import type { Ajv, ErrorObject, ValidateFunction } from 'ajv'
import { once, requirePackage } from '../../../support/require.js'
import { count, getOrMake } from '../../../support/values.js'
import { perSchema, type Schema } from '../schema.js'
import type { Failure } from './fields.js'
import { brokenFileRule } from './files.js'

const RULES = ['minimum', 'maximum', 'minLength', 'maxLength', 'minItems', 'maxItems', 'pattern', 'format'] as const
/** What time and datetime-local inputs send: no zone, and often no seconds. */
const LOCAL_TIME = /^((?:\d{4}-\d\d-\d\d[T ])?\d\d:\d\d)(:\d\d(?:\.\d+)?)?$/

const sharedAjv = once((): Ajv => {
  const ajv = new (requirePackage<{ Ajv: typeof Ajv }>('ajv').Ajv)({
    strict: false,
    validateSchema: false,
    meta: false,
  })
  requirePackage<(ajv: Ajv) => void>('ajv-formats')(ajv)
  // The stock pattern for this one takes more than linear time, and refuses localhost.
  return ajv.addFormat('url', (text) => /^https?:\/\/\S+$/i.test(text) && URL.canParse(text))
})

// Ajv keeps all that it compiles, so the same rules must not be compiled again after each save.
const compiled = new Map<string, ValidateFunction>()

/** The names that `@format` accepts. */
export function knownFormats(): string[] {
  return Object.keys(sharedAjv().formats)
}

/** The doc-tag rules that a schema has, by name. */
export function rulesOf(schema: Schema): [string, unknown][] {
  // The format of a date or a file is there for OpenAPI. Conversion has checked it.
  const names = RULES.filter((rule) => rule in schema && !(rule === 'format' && schema['x-type']))
  return names.map((rule) => [rule, schema[rule]])
}

const validatorsOf = perSchema((schema) =>
  rulesOf(schema).map(([rule, limit]) => {
    const validate = getOrMake(compiled, JSON.stringify([rule, limit]), () => sharedAjv().compile({ [rule]: limit }))
    return { rule, limit, validate }
  }),
)

/** A form's text as a rule is to see it. The action still gets it as it was sent. */
function asEntered(text: string, rule: string, limit: unknown): string {
  // A browser sends each line end as two characters, but counts it as one for `maxlength`.
  if (rule.endsWith('Length')) return text.replaceAll('\r\n', '\n')
  const [, minutes, seconds = ':00'] = (rule === 'format' && /time$/.test(String(limit)) && LOCAL_TIME.exec(text)) || []
  return minutes ? `${minutes}${seconds}Z` : text
}

function describeError({ keyword, params, message = 'is not valid' }: ErrorObject): string {
  const { limit, format } = params as { limit: number; format: string }
  const bound = keyword.startsWith('min') ? 'at least' : 'at most'
  if (keyword.endsWith('imum')) return `must be ${bound} ${limit}`
  if (keyword.endsWith('Length')) return `must have ${bound} ${count(limit, 'character')}`
  if (keyword.endsWith('Items')) return `must have ${bound} ${count(limit, 'item')}`
  return keyword === 'format' ? `must be a valid ${format}` : message
}

/** The doc-tag rule that a well-typed value breaks, if any. Ajv loads on first use. */
export function brokenRule(schema: Schema, value: unknown, isFromForm = false): Failure | undefined {
  if (schema['x-type'] === 'file') return brokenFileRule(schema, value as File)
  // A bound is a safe number, so rounding a bigint cannot move it across one.
  const plain = typeof value === 'bigint' ? Number(value) : value
  for (const { rule, limit, validate } of validatorsOf(schema)) {
    if (!validate(isFromForm && typeof plain === 'string' ? asEntered(plain, rule, limit) : plain))
      return { message: describeError(validate.errors![0]!), code: rule, limit: limit as number | string }
  }
  return undefined
}
