import { File } from 'node:buffer'
import { getOrMake, isPlainObject, ownValue, type Dictionary } from '../../support/values.js'
import { fieldsBehind } from './form-names.js'
import { brokenRule } from './rules.js'
import { converterFor, isText } from './scalars.js'
import { branchesOf, DEFINITIONS, describeSchema, isAnything, type Schema } from './schema.js'

export interface FieldError {
  /** Dotted, as in `address.city` or `tags.0`. */
  field: string
  message: string
}

/** JSON has types of its own. In a query or a form all is text, and a form also has checkboxes. */
export type Encoding = 'json' | 'query' | 'form'

export interface Checked {
  /** Holds only what passed. */
  value: unknown
  errors: FieldError[]
}

const MOST_ERRORS = 1000

/** Converts a value to its schema's types, drops unknown fields, and lists each field that fails. */
export function checkValue(schema: Schema, value: unknown, encoding: Encoding): Checked {
  return new Checker(schema.$defs ?? {}, encoding).run(schema, value, '')
}

class Checker {
  // A union tries each branch. Without this, a recursive one would take time exponential in the input's depth.
  readonly #tried = new Map<unknown, Map<Schema, Checked>>()
  #errors: FieldError[] = []

  constructor(
    private readonly definitions: Dictionary<Schema>,
    private readonly encoding: Encoding,
  ) {}

  run(schema: Schema, value: unknown, field: string): Checked {
    const outer = this.#errors
    const errors: FieldError[] = (this.#errors = [])
    const result = this.#check(schema, value, field)
    this.#errors = outer
    return { value: result, errors }
  }

  #fail(field: string, message: string): undefined {
    if (this.#errors.length < MOST_ERRORS) this.#errors.push({ field, message })
    return undefined
  }

  #resolve(schema: Schema): Schema {
    return schema.$ref ? this.definitions[schema.$ref.slice(DEFINITIONS.length)]! : schema
  }

  #check(given: Schema, value: unknown, field: string): unknown {
    const schema = this.#resolve(given)
    if (isAnything(schema)) return value
    if (schema.anyOf) return this.#union(schema, value, field)
    if (schema.type === 'array') return this.#list(schema, value, field)
    const fields = schema.type === 'object' && fieldsBehind(value)
    if (isPlainObject(fields)) return this.#object(schema, fields, field)
    const converted = this.#scalar(schema, value)
    if (converted === undefined) return this.#fail(field, `must be ${describeSchema(schema)}`)
    const broken = schema['x-type'] ? undefined : brokenRule(schema, converted)
    return broken ? this.#fail(field, broken) : converted
  }

  #scalar(schema: Schema, given: unknown): unknown {
    // A hidden input before a checkbox sends two values, and the last one counts.
    const takesLast =
      this.encoding !== 'json' && Array.isArray(given) && (given.length === 1 || schema.type === 'boolean')
    const value: unknown = takesLast ? given.at(-1) : given
    if (schema['x-type'] === 'file') return value instanceof File ? value : undefined
    if (schema['x-type'] === 'bigint' && Number.isSafeInteger(value)) return BigInt(value as number)
    if (typeof value === 'string' && (this.encoding !== 'json' || schema['x-type'])) return converterFor(schema)(value)
    if (schema.enum) return schema.enum.find((choice) => choice === value)
    if (value === null) return schema.type === 'null' ? null : undefined
    const fits = !schema['x-type'] && schema.type !== 'object' && typeof value === schema.type
    return fits && (typeof value !== 'number' || Number.isFinite(value)) ? value : undefined
  }

  #list(schema: Schema, value: unknown, field: string): unknown {
    if (!Array.isArray(value) && this.encoding === 'json') return this.#fail(field, 'must be a list')
    const sent = (Array.isArray(value) ? value : [value]).filter((item) => !this.#isEmptyField(schema.items!, item))
    const items = sent.map((item, index) => this.#check(schema.items!, item, join(field, index)))
    const broken = brokenRule(schema, sent)
    if (broken) return this.#fail(field, broken)
    return items.includes(undefined) ? undefined : items
  }

  #isEmptyField(schema: Schema, value: unknown): boolean {
    if (this.encoding === 'json' || value !== '') return false
    return !branchesOf(this.#resolve(schema)).some(
      (branch) => isText(branch) || isAnything(branch) || branch.enum?.includes(''),
    )
  }

  #object(schema: Schema, sent: Dictionary, field: string): Dictionary {
    const { properties = {}, required = [], additionalProperties } = schema
    const result: Dictionary = {}
    const take = (name: string, property: Schema): void => {
      const value = ownValue(sent, name)
      const absent = value === undefined || this.#isEmptyField(property, value)
      const checked = absent
        ? this.#absent(property, required.includes(name), join(field, name))
        : this.#check(property, value, join(field, name))
      if (checked !== undefined) result[name] = checked
    }
    for (const [name, property] of Object.entries(properties)) take(name, property)
    for (const name of additionalProperties ? Object.keys(sent) : []) {
      if (name !== '__proto__' && !Object.hasOwn(properties, name)) take(name, additionalProperties!)
    }
    return result
  }

  #absent(schema: Schema, required: boolean, field: string): unknown {
    const isCheckbox = schema.type === 'boolean' && !schema.enum
    if (isCheckbox && this.encoding === 'form') return false
    if (schema.default !== undefined)
      return checkValue({ ...schema, $defs: this.definitions }, schema.default, 'json').value ?? schema.default
    if (!required) return undefined
    if (this.encoding === 'json') return this.#fail(field, 'is required')
    // A form has no way to send these other than by sending nothing.
    if (isCheckbox) return false
    if (branchesOf(schema).some(({ type }) => type === 'null')) return null
    if (schema.type === 'array') return this.#list(schema, [], field)
    return schema.type === 'object' ? this.#object(schema, {}, field) : this.#fail(field, 'is required')
  }

  #union(schema: Schema, value: unknown, field: string): unknown {
    const choose = (): Checked => this.#chooseBranch(schema, value, field)
    const remembered =
      typeof value === 'object' && value !== null ? getOrMake(this.#tried, value, () => new Map()) : undefined
    const chosen = remembered ? getOrMake(remembered, schema, choose) : choose()
    for (const error of chosen.errors) this.#fail(error.field, error.message)
    return chosen.value
  }

  #chooseBranch(schema: Schema, value: unknown, field: string): Checked {
    const branches = schema.anyOf!.toSorted((a, b) => Number(isText(a)) - Number(isText(b)))
    const tried = branches.map((branch) => ({ branch: this.#resolve(branch), ...this.run(branch, value, field) }))
    const size = (checked: Checked): number => (isPlainObject(checked.value) ? Object.keys(checked.value).length : 0)
    const [best] = tried.filter(({ errors }) => errors.length === 0).sort((a, b) => size(b) - size(a))
    if (best) return best
    // The errors to show are those of the branch that was meant: the right kind of value, with the right tag if it has one.
    const isWrongTag = (branch: Schema, error: FieldError): boolean =>
      Object.entries(branch.properties ?? {}).some(
        ([name, tag]) => tag.enum?.length === 1 && error.field === join(field, name),
      )
    const isWrongKind = (branch: Schema, error: FieldError): boolean =>
      error.field === field && error.message === `must be ${describeSchema(branch)}`
    const ofKind = tried.filter(({ branch, errors }) => !errors.some((error) => isWrongKind(branch, error)))
    const [meant] = ofKind
      .filter(({ branch, errors }) => !errors.some((error) => isWrongTag(branch, error)))
      .sort((a, b) => a.errors.length - b.errors.length)
    const message =
      ofKind.length > 0 ? 'matches none of the forms that it may take' : `must be ${describeSchema(schema)}`
    return meant ?? { value: undefined, errors: [{ field, message }] }
  }
}

function join(field: string, key: string | number): string {
  return field === '' ? String(key) : `${field}.${key}`
}
