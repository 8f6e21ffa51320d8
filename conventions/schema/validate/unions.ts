import { isPlainObject, ownValue } from '../../../support/values.js'
import { branchesOf, describeSchema, perSchema, unionOf, type Schema } from '../schema.js'
import { fieldName, type Failure, type FieldError } from './fields.js'
import { hasLeadingZero, isText } from './scalars.js'

/** A `FieldError` with what a union needs to choose between its branches. */
export interface Issue extends FieldError {
  /** The schema that the value should have had, if the error is that it has another type altogether. */
  expected?: Schema
}

export interface Outcome {
  value: unknown
  errors: Issue[]
}

/** The result of validating a value against one branch of a union. */
export interface BranchOutcome extends Outcome {
  branch: Schema
}

const typeFailure = perSchema((schema): Failure => {
  const message = `must be ${describeSchema(schema)}`
  // To whoever fills in a form, `number | null` is a number.
  const filled = branchesOf(schema).filter(({ type }) => type !== 'null')
  if (filled.length === 0) return { message, code: 'type', limit: 'null' }
  if (filled.every((branch) => branch.enum)) return { message, code: 'enum', limit: filled.flatMap((one) => one.enum!) }
  const types = [
    ...new Set(filled.map((branch) => branch['x-type'] ?? branch.type ?? (branch.enum ? 'string' : 'object'))),
  ]
  return { message, code: 'type', limit: types.length === 1 ? types[0] : types }
})

export function wrongType(field: string, expected: Schema): Issue {
  return { field, ...typeFailure(expected), expected }
}

function ordered(listRank: number, textRank: number): (schema: Schema) => Schema[] {
  const rank = (branch: Schema): number => (branch.type === 'array' ? listRank : isText(branch) ? textRank : 0)
  return perSchema(({ anyOf }) => anyOf!.toSorted((a, b) => rank(a) - rank(b)))
}

const [listsFirst, listsLast, textFirst] = [ordered(-1, 1), ordered(2, 1), ordered(2, -1)]

/** `string` accepts anything, so other scalars go before it. A lone form value becomes a list only as a last resort. */
export function branchesToTry(union: Schema, value: unknown): Schema[] {
  if (Array.isArray(value)) return listsFirst(union)
  return hasLeadingZero(value) ? textFirst(union) : listsLast(union)
}

/** The fields that tell an object from the others in its union, as `kind: 'card'` does. */
const tagsOf = perSchema(({ properties = {} }) =>
  Object.keys(properties).filter((name) => properties[name]!.enum?.length === 1),
)

function fieldCount({ value }: BranchOutcome): number {
  return isPlainObject(value) ? Object.keys(value).length : 0
}

/** The branch that passed and kept the most fields, or else the errors of the closest branch. */
export function chooseBranch(union: Schema, attempts: BranchOutcome[], field: string): Outcome {
  const [best] = attempts.filter(({ errors }) => errors.length === 0).sort((a, b) => fieldCount(b) - fieldCount(a))
  if (best) return best
  const ofType = attempts.filter(({ branch, errors: [first] }) => first!.expected !== branch || first!.field !== field)
  if (ofType.length === 0) return failure(wrongType(field, union))
  if (ofType.length === 1) return ofType[0]!
  const [meant] = ofType.filter((one) => failedTag(one) === undefined).sort((a, b) => a.errors.length - b.errors.length)
  if (meant) return meant
  const tag = failedTag(ofType[0]!)!
  if (ofType.some((one) => failedTag(one) !== tag))
    return failure({ field, message: 'matches none of the forms that it may take', code: 'union' })
  const choices = unionOf(ofType.map(({ branch }) => branch.properties![tag]!))
  return failure(wrongType(fieldName(field, tag), choices))
}

function failedTag({ branch, value }: BranchOutcome): string | undefined {
  if (!isPlainObject(value)) return undefined
  return tagsOf(branch).find((name) => branch.required?.includes(name) && ownValue(value, name) === undefined)
}

function failure(issue: Issue): Outcome {
  return { value: undefined, errors: [issue] }
}
