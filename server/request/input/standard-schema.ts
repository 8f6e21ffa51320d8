import { DEFINITIONS, type Schema } from '../../../conventions/schema/schema.js'
import {
  fieldError,
  fieldName,
  MAX_ERRORS,
  objectOf,
  type FieldError,
  type ValidationResult,
} from '../../../conventions/schema/validate/fields.js'
import { sentIndex } from '../../../conventions/schema/validate/form-names.js'
import { andThen } from '../../../support/awaitable.js'
import { once } from '../../../support/require.js'
import { isPlainObject, ownValue, type Dictionary } from '../../../support/values.js'
import type { StandardSchema } from '../../api/schema.js'
import { ruleOfIssue } from './issue-rules.js'
import { rawInputOf, type InputPart, type Validator } from './validate.js'

interface WithJsonSchema {
  '~standard': { jsonSchema: { input(options: object): Schema } }
}

/** The JSON Schema of a Standard Schema, where its library offers one. */
function jsonSchemaOf(standard: unknown): Schema {
  try {
    // Without that option, Zod gives nothing for a schema that has a date in it.
    const options = { target: 'draft-2020-12', libraryOptions: { unrepresentable: 'any' } }
    return (standard as WithJsonSchema)['~standard'].jsonSchema.input(options)
  } catch {
    return {}
  }
}

/** A schema with an id is a `$ref` to its own definition. */
function fieldsOf({ $ref, $defs, properties }: Schema): Schema['properties'] {
  const name = $ref?.slice(DEFINITIONS.length).replaceAll('~1', '/').replaceAll('~0', '~')
  return name === undefined ? properties : ownValue($defs, name)?.properties
}

export function standardValidator(part: InputPart, standard: StandardSchema): Validator {
  const knownFields = once(() => fieldsOf(jsonSchemaOf(standard)))
  return (state) => {
    const { value: raw } = rawInputOf(state, part)
    return andThen(standard['~standard'].validate(raw), (result): ValidationResult => {
      if (!result.issues) return { value: result.value, errors: [] }
      // A failure that gives no reason is still a failure.
      const issues = result.issues.length > 0 ? result.issues : [{ message: 'is not valid', path: [] }]
      const failed = issues.map((issue) => ({
        keys: Array.from(issue.path ?? [], (step) => String(typeof step === 'object' ? step.key : step)),
        issue,
      }))
      return {
        value: fieldsWithoutIssues(raw, new Set(failed.map(({ keys }) => keys[0])), knownFields()),
        errors: failed.slice(0, MAX_ERRORS).map(({ keys, issue }) => toFieldError(issue, keys, raw)),
      }
    })
  }
}

function toFieldError(issue: { message: string }, keys: string[], raw: unknown): FieldError {
  let [sent, sentName] = [raw, '']
  for (const key of keys) {
    sentName = fieldName(sentName, Array.isArray(sent) && /^\d+$/.test(key) ? sentIndex(sent, Number(key)) : key)
    sent = typeof sent === 'object' && sent !== null ? ownValue(sent as Dictionary, key) : undefined
  }
  return fieldError(
    { field: keys.reduce(fieldName, ''), message: issue.message, ...ruleOfIssue(issue, sent) },
    sentName,
  )
}

/** A schema has no output when it fails, so an action with `errors` gets the other fields as they were sent. */
function fieldsWithoutIssues(raw: unknown, failed: Set<string | undefined>, known?: Dictionary): Dictionary {
  if (!isPlainObject(raw) || failed.has(undefined)) return {}
  return objectOf(Object.entries(raw).filter(([key]) => !failed.has(key) && (!known || Object.hasOwn(known, key))))
}
