import { getOrMake, isPlainObject, ownValue, type Dictionary } from '../../../support/values.js'
import { branchesOf, DEFINITIONS, isAnything, isNullable, type Schema } from '../schema.js'
import { fieldError, fieldName, MAX_ERRORS, objectOf, type Failure, type ValidationResult } from './fields.js'
import { fieldsBehind, sentIndex } from './form-names.js'
import { brokenRule } from './rules.js'
import { convertAnswer, converterFor, convertLoosely, hasAmbiguousComma, isText, typedScalar } from './scalars.js'
import { branchesToTry, chooseBranch, wrongType, type BranchOutcome, type Issue, type Outcome } from './unions.js'

/**
 * Where a value comes from. JSON and defaults are already typed, and doc-tag rules do not apply to defaults. The rest
 * is text: a query and a form can have empty fields, and a form has checkboxes.
 */
export type InputSource = 'json' | 'default' | 'query' | 'form' | 'command'

const NOTHING: Schema = { anyOf: [] }
const NO_COMMA = 'must be a number with no comma: use a point for decimals, and nothing between thousands'
const REQUIRED: Failure = { message: 'is required', code: 'required' }

/** Converts a value to its schema's types, drops unknown fields, and lists each field that fails. */
export function validateValue(schema: Schema, value: unknown, source: InputSource): ValidationResult {
  return new ValueValidator(schema.$defs, source).validate(schema, value)
}

/** A schema's default, converted. It is a new copy each time, since an action may change it. */
export function validateDefault(schema: Schema, definitions?: Dictionary<Schema>): ValidationResult {
  const value = typeof schema.default === 'object' ? structuredClone(schema.default) : schema.default
  return new ValueValidator(definitions, 'default').validate(schema, value)
}

class ValueValidator {
  // A union tries each branch. Without this, a recursive one would take time exponential in the input's depth.
  readonly #tried = {
    strict: new Map<Schema, Map<unknown, Outcome>>(),
    loose: new Map<Schema, Map<unknown, Outcome>>(),
  }
  readonly #isTyped: boolean
  readonly #isFromForm: boolean
  /** Whether spellings such as `.5` and `TRUE` are accepted. */
  #isLoose: boolean
  #errors: Issue[] = []
  #inUnion = false
  #inListOfOne = false
  /** The form's own number for each item that has another in its list, where gaps and empty fields are closed up. */
  #sentIndexes: Map<string, string> | undefined

  constructor(
    private readonly definitions: Dictionary<Schema> | undefined,
    private readonly source: InputSource,
  ) {
    this.#isTyped = source === 'json' || source === 'default'
    this.#isFromForm = source === 'form' || source === 'query'
    this.#isLoose = !this.#isTyped
  }

  validate(schema: Schema, sent: unknown): ValidationResult {
    const { value, errors } = this.attempt(schema, sent, '')
    return { value, errors: errors.map((issue) => fieldError(issue, this.#sentName(issue.field))) }
  }

  #sentName(field: string): string {
    const indexes = this.#sentIndexes
    if (!indexes) return field
    return field.replace(/[^.]+/g, (key, at: number) => indexes.get(field.slice(0, at + key.length)) ?? key)
  }

  /** Checks a value, and keeps its errors apart from those found so far. */
  attempt(schema: Schema, value: unknown, field: string): BranchOutcome {
    const outer = this.#errors
    const errors: Issue[] = []
    this.#errors = errors
    const checked = this.#check(schema, value, field)
    this.#errors = outer
    return { branch: this.#resolve(schema), value: checked, errors }
  }

  #adopt({ value, errors }: Outcome): unknown {
    for (const issue of errors) this.#fail(issue)
    return value
  }

  get #isFull(): boolean {
    return this.#errors.length >= MAX_ERRORS
  }

  #fail(issue: Issue): undefined {
    if (!this.#isFull) this.#errors.push(issue)
    return undefined
  }

  #resolve(schema: Schema): Schema {
    return schema.$ref ? (ownValue(this.definitions, schema.$ref.slice(DEFINITIONS.length)) ?? NOTHING) : schema
  }

  #check(schema: Schema, value: unknown, field: string): unknown {
    if (schema.$ref) return this.#recursive(this.#resolve(schema), value, field)
    if (isAnything(schema)) return value
    if (schema.anyOf) return this.#union(schema, value, field)
    if (schema.type === 'array') return this.#list(schema, value, field)
    const fields = schema.type === 'object' && fieldsBehind(value)
    return isPlainObject(fields) ? this.#object(schema, fields, field) : this.#scalar(schema, value, field)
  }

  #recursive(schema: Schema, value: unknown, field: string): unknown {
    const hasParts = Array.isArray(value) || isPlainObject(value)
    if (!this.#inUnion || !hasParts) return this.#check(schema, value, field)
    const tried = getOrMake(this.#tried[this.#isLoose ? 'loose' : 'strict'], schema, () => new Map<unknown, Outcome>())
    return this.#adopt(getOrMake(tried, value, () => this.attempt(schema, value, field)))
  }

  #union(schema: Schema, value: unknown, field: string): unknown {
    const [wasInUnion, wasLoose] = [this.#inUnion, this.#isLoose]
    this.#inUnion = true
    // A branch that takes the value as it is spelt wins, so that `1e3` stays text wherever text is allowed.
    this.#isLoose = false
    let outcome = this.#tryBranches(schema, value, field)
    this.#isLoose = wasLoose
    const mayBeText = typeof value === 'string' && schema.anyOf!.some(isText)
    if (wasLoose && outcome.errors.length > 0 && !mayBeText) outcome = this.#tryBranches(schema, value, field)
    this.#inUnion = wasInUnion
    return this.#adopt(outcome)
  }

  #tryBranches(schema: Schema, value: unknown, field: string): Outcome {
    const attempts: BranchOutcome[] = []
    for (const branch of branchesToTry(schema, value)) {
      const attempt = this.attempt(branch, value, field)
      attempts.push(attempt)
      // Keep trying only for an object, since a later branch may keep more of its fields.
      if (attempt.errors.length === 0 && !isPlainObject(attempt.value)) break
    }
    return chooseBranch(schema, attempts, field)
  }

  #scalar(schema: Schema, sent: unknown, field: string): unknown {
    // A hidden input before a checkbox sends two values, and the last one counts.
    const takesLast = !this.#isTyped && Array.isArray(sent) && (sent.length === 1 || schema.type === 'boolean')
    const value: unknown = takesLast ? sent.at(-1) : sent
    const isToConvert = !this.#isTyped && typeof value === 'string'
    const converted = isToConvert ? this.#convert(schema, value) : typedScalar(schema, value)
    if (converted !== undefined) return this.#keepsRules(schema, converted, field) ? converted : undefined
    return this.#fail(
      this.#isLoose && this.#isFromForm && hasAmbiguousComma(schema, value)
        ? { ...wrongType(field, schema), message: NO_COMMA, expected: undefined }
        : wrongType(field, schema),
    )
  }

  #convert(schema: Schema, text: string): unknown {
    const value = converterFor(schema)(text)
    if (value !== undefined || !this.#isLoose) return value
    return this.#isFromForm ? convertLoosely(schema, text) : convertAnswer(schema, text)
  }

  #keepsRules(schema: Schema, value: unknown, field: string): boolean {
    const broken = this.source === 'default' ? undefined : brokenRule(schema, value, this.#isFromForm)
    if (broken) this.#fail({ field, ...broken })
    return !broken
  }

  #list(schema: Schema, value: unknown, field: string): unknown {
    if (!Array.isArray(value)) return this.#listOfOne(schema, value, field)
    const sent = value.filter((item) => !this.#isEmptyField(schema.items!, item))
    const keepsRules = this.#keepsRules(schema, sent, field)
    const items: unknown[] = []
    for (const [index, item] of value.entries()) {
      if (this.#isFull) return undefined
      if (this.#isEmptyField(schema.items!, item)) continue
      const name = fieldName(field, items.length)
      const sentAs = this.#isFromForm && sentIndex(value, index)
      if (sentAs && sentAs !== String(items.length)) (this.#sentIndexes ??= new Map()).set(name, sentAs)
      items.push(this.#check(schema.items!, item, name))
    }
    return keepsRules && !items.includes(undefined) ? items : undefined
  }

  /** A form sends a list of one as a lone value. It is wrapped just once, or `type Deep = Deep[]` would never end. */
  #listOfOne(schema: Schema, value: unknown, field: string): unknown {
    if (this.#isTyped || this.#inListOfOne || isPlainObject(value)) return this.#fail(wrongType(field, schema))
    this.#inListOfOne = true
    const list = this.#list(schema, [value], field)
    this.#inListOfOne = false
    return list
  }

  #isEmptyField(schema: Schema, value: unknown): boolean {
    if (!this.#isFromForm || typeof value !== 'string' || value.trim() !== '') return false
    return !branchesOf(schema).some((branch) => branchesOf(this.#resolve(branch)).some(takesEmptyText))
  }

  #object(schema: Schema, sent: Dictionary, field: string): Dictionary {
    const { properties = {}, required = [] } = schema
    const result = schema.additionalProperties ? objectOf(this.#otherFields(schema, sent, field)) : {}
    for (const [name, property] of Object.entries(properties)) {
      const value = ownValue(sent, name)
      const checked =
        value === undefined || this.#isEmptyField(property, value)
          ? this.#absent(property, required.includes(name), fieldName(field, name))
          : this.#check(property, value, fieldName(field, name))
      if (checked !== undefined) result[name] = checked
    }
    return result
  }

  /** The fields that an index signature takes. */
  #otherFields(schema: Schema, sent: Dictionary, field: string): [string, unknown][] {
    const { properties, propertyNames, additionalProperties: values = NOTHING } = schema
    const kept: [string, unknown][] = []
    for (const name of Object.keys(sent)) {
      if (this.#isFull) break
      if (ownValue(properties, name) || this.#isEmptyField(values, sent[name])) continue
      if (propertyNames && brokenRule(propertyNames, name)) continue
      const checked = this.#check(values, sent[name], fieldName(field, name))
      if (checked !== undefined) kept.push([name, checked])
    }
    return kept
  }

  #absent(declared: Schema, required: boolean, field: string): unknown {
    const schema = this.#resolve(declared)
    const isCheckbox = schema.type === 'boolean' && !schema.enum
    if (isCheckbox && this.source === 'form') return false
    if (declared.default !== undefined) return validateDefault(declared, this.definitions).value
    if (!required) return undefined
    if (this.#isTyped) return this.#fail({ field, ...REQUIRED })
    // A form has no way to send these other than by sending nothing.
    if (isCheckbox) return false
    if (isNullable(schema)) return null
    if (schema.type === 'array') return this.#list(schema, [], field)
    return declared.type === 'object' ? this.#object(declared, {}, field) : this.#fail({ field, ...REQUIRED })
  }
}

function takesEmptyText(branch: Schema): boolean {
  return isText(branch) || isAnything(branch) || branch.enum?.includes('') === true
}
