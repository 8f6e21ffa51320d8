// Standard Schema gives an issue only a message. Zod, Valibot and ArkType each add the rule in a way of their own.
import { File } from 'node:buffer'
import type { FieldError } from '../../../conventions/schema/validate/fields.js'
import { isObject, ownValue, type Dictionary } from '../../../support/values.js'

type Rule = [code: string, limit?: unknown]

const VALIBOT_CODES: Dictionary<string> = {
  min_value: 'minimum',
  max_value: 'maximum',
  gt_value: 'exclusiveMinimum',
  lt_value: 'exclusiveMaximum',
  min_length: 'minLength',
  max_length: 'maxLength',
  min_size: 'minSize',
  max_size: 'maxSize',
  multiple_of: 'multipleOf',
  regex: 'pattern',
}
const VALIBOT_FORMATS = ['email', 'url', 'uuid', 'ipv4', 'ipv6']

/** An issue's rule, under the code of the doc tag that does the same. Any other keeps its library's code. */
export function ruleOfIssue(issue: object, sent: unknown): Pick<FieldError, 'code' | 'limit'> {
  const details = issue as Dictionary
  const [code, limit] = 'kind' in details ? valibotRule(details) : zodRule(details, sent)
  if (sent === undefined && ['type', 'enum', 'invalid_union'].includes(code)) return { code: 'required' }
  const isList = Array.isArray(sent) && /^m..Length$/.test(code)
  return { code: isList ? code.replace('Length', 'Items') : code, limit: asLimit(code, limit) }
}

/** For Zod 3 and 4. ArkType's issues have a `code` too, with the limit in `rule`. */
function zodRule(issue: Dictionary, sent: unknown): Rule {
  const { code, origin = issue.type, inclusive, format = issue.validation } = issue
  if (code === 'invalid_type') return ['type', issue.expected]
  if (code === 'invalid_value') return [sent instanceof File ? 'accept' : 'enum', issue.values]
  if (code === 'invalid_enum_value') return ['enum', issue.options]
  if (code === 'invalid_format' || code === 'invalid_string')
    return format === 'regex' ? ['pattern', withoutSlashes(issue.pattern)] : ['format', format]
  if (code === 'not_multiple_of') return ['multipleOf', issue.divisor]
  if (code !== 'too_small' && code !== 'too_big') return [typeof code === 'string' ? code : 'invalid', issue.rule]
  const [bound, limit] = code === 'too_small' ? ['min', issue.minimum] : ['max', issue.maximum]
  if (origin === 'file') return [`${bound}Size`, limit]
  if (origin === 'array' || origin === 'set') return [`${bound}Items`, limit]
  if (origin === 'string') return [`${bound}Length`, limit]
  return [inclusive === false ? `exclusiveM${bound.slice(1)}imum` : `${bound}imum`, limit]
}

function valibotRule({ kind, type, requirement }: Dictionary): Rule {
  const name = String(type)
  if (kind === 'schema') {
    if (['picklist', 'enum', 'literal'].includes(name)) return ['enum']
    return name === 'custom' ? ['custom'] : ['type', name]
  }
  if (name === 'non_empty') return ['minLength', 1]
  if (name === 'mime_type') return ['accept', requirement]
  if (VALIBOT_FORMATS.includes(name)) return ['format', name]
  return [ownValue(VALIBOT_CODES, name) ?? name, requirement]
}

function withoutSlashes(pattern: unknown): unknown {
  return typeof pattern === 'string' ? pattern.replace(/^\/(.*)\/\w*$/s, '$1') : pattern
}

function asLimit(code: string, limit: unknown): FieldError['limit'] {
  if (typeof limit === 'number' || typeof limit === 'string') return limit
  if (typeof limit === 'bigint') return String(limit)
  if (limit instanceof RegExp) return code === 'pattern' ? limit.source : undefined
  if (limit instanceof Date) return limit.toJSON()
  if (!Array.isArray(limit)) return undefined
  return code === 'accept' ? limit.join(', ') : limit.filter((one) => !isObject(one))
}
