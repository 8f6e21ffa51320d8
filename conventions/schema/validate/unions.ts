import { isPlainObject, ownValue } from '../../../support/values.js'
import { describeSchema, perSchema, unionOf, type Schema } from '../schema.js'
import { fieldName, type ValidationResult } from './fields.js'
import { isText } from './scalars.js'

/** What came of checking a value against one branch of a union. */
export interface Attempt extends ValidationResult {
  branch: Schema
}

export const wrongKindMessage = perSchema((schema) => `must be ${describeSchema(schema)}`)

function ordered(listRank: number): (schema: Schema) => Schema[] {
  const rank = (branch: Schema): number => (branch.type === 'array' ? listRank : Number(isText(branch)))
  return perSchema(({ anyOf }) => anyOf!.toSorted((a, b) => rank(a) - rank(b)))
}

const [listsFirst, listsLast] = [ordered(-1), ordered(2)]

/** Text takes anything, so other scalars go before it. A form's lone value is a list of one only as a last resort. */
export function branchesToTry(union: Schema, value: unknown): Schema[] {
  return Array.isArray(value) ? listsFirst(union) : listsLast(union)
}

/** The fields that tell an object from the others in its union, as `kind: 'card'` does. */
const tagsOf = perSchema(({ properties = {} }) =>
  Object.keys(properties).filter((name) => properties[name]!.enum?.length === 1),
)

function fieldCount({ value }: Attempt): number {
  return isPlainObject(value) ? Object.keys(value).length : 0
}

/** The branch that passed and kept most fields, or else the errors of the one that was meant. */
export function chooseAttempt(union: Schema, attempts: Attempt[], field: string): ValidationResult {
  const [best] = attempts.filter(({ errors }) => errors.length === 0).sort((a, b) => fieldCount(b) - fieldCount(a))
  if (best) return best
  const ofKind = attempts.filter(
    ({ branch, errors: [first] }) => first!.message !== wrongKindMessage(branch) || first!.field !== field,
  )
  if (ofKind.length === 0) return failure(field, wrongKindMessage(union))
  if (ofKind.length === 1) return ofKind[0]!
  const [meant] = ofKind.filter((one) => failedTag(one) === undefined).sort((a, b) => a.errors.length - b.errors.length)
  if (meant) return meant
  const tag = failedTag(ofKind[0]!)!
  if (ofKind.some((one) => failedTag(one) !== tag)) return failure(field, 'matches none of the forms that it may take')
  const choices = unionOf(ofKind.map(({ branch }) => branch.properties![tag]!))
  return failure(fieldName(field, tag), wrongKindMessage(choices))
}

function failedTag({ branch, value }: Attempt): string | undefined {
  if (!isPlainObject(value)) return undefined
  return tagsOf(branch).find((name) => branch.required?.includes(name) && ownValue(value, name) === undefined)
}

function failure(field: string, message: string): ValidationResult {
  return { value: undefined, errors: [{ field, message }] }
}
