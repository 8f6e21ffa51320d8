// What a template needs to show a form again: the values that were sent, and each field's error.
import { fieldName, objectOf, sentNameOf, type FieldError } from '../../../conventions/schema/validate/fields.js'
import { fieldsBehind, keysOf, nestFields } from '../../../conventions/schema/validate/form-names.js'
import { isObject, isPlainObject, ownValue, toList, type Dictionary } from '../../../support/values.js'
import { InputError } from '../../response/http-error.js'
import { isForm } from '../body/parse.js'
import type { RequestState } from '../state.js'

/** Nunjucks acts on these keys, so a visitor must not choose their values. */
const RESERVED_KEYS = ['toString', 'valueOf', '__keywords']
/** A visitor can send `name[a]` where a template prints `name`. */
const PRINTS_NOTHING: object = Object.create(Object.prototype, { toString: { value: () => '' } })

const errorLists = new WeakMap<RequestState, FieldError[]>()
const sentInputs = new WeakMap<RequestState, unknown>()

/** Makes the list that an action gets as `errors`. `errorFor` reads it later, with all that the action has added. */
export function createErrorList(state: RequestState): FieldError[] {
  const errors: FieldError[] = []
  errorLists.set(state, errors)
  return errors
}

/** What was sent under a name, before any conversion. A name that ends in `[]` always gives a list. */
export function sentValue(state: RequestState, given: unknown): unknown {
  if (!sentInputs.has(state)) sentInputs.set(state, sentInput(state))
  const name = String(given)
  const value = printable(valueAt(sentInputs.get(state), pathOf(name)))
  return name.endsWith('[]') ? toList(value) : value
}

/** A field's first error, or that of one of its items. `ownErrors` is the `errors` in the template's data. */
export function errorFor(state: RequestState, ownErrors: unknown, given: unknown): FieldError | undefined {
  const wanted = pathOf(String(given)).reduce(fieldName, '')
  const thrown = state.error instanceof InputError ? state.error.errors : undefined
  const errors = [ownErrors, errorLists.get(state), thrown].flatMap((list) =>
    Array.isArray(list) ? list.filter(isFieldError) : [],
  )
  const names = errors.map((error) => pathOf(sentNameOf(error)).join('.'))
  const isItem = (name: string): boolean => name.startsWith(wanted) && /^\.\d+$/.test(name.slice(wanted.length))
  return errors[names.indexOf(wanted)] ?? errors[names.findIndex(isItem)]
}

function isFieldError(value: unknown): value is FieldError {
  return isObject(value) && typeof value.field === 'string'
}

/** `rows[0][name]` and `rows.0.name` are both `['rows', '0', 'name']`. */
function pathOf(name: string): string[] {
  return keysOf(name.replace(/\[\]$/, ''), Infinity).flatMap((key) => key.split('.'))
}

/** The body, or the query of a request that has none. It is not `ctx.body`, which validation may have replaced. */
function sentInput({ request, cachedExtras, snapshot, rawBody }: RequestState): unknown {
  const hasBody = request.body !== undefined || isForm(request) || Boolean(rawBody?.length)
  const isQuery = !hasBody || request.method === 'GET' || request.method === 'HEAD'
  const sent = isQuery ? request.query : (cachedExtras?.multipart ?? request.body)
  const { depth, fields } = snapshot.settings.limits
  return (isQuery || isForm(request)) && isPlainObject(sent) ? nestFields(sent, depth, fields) : sent
}

/** A key may have dots of its own, as in `<input name="address.city">`. */
function valueAt(value: unknown, path: string[]): unknown {
  if (path.length === 0) return value
  const fields = fieldsBehind(value)
  if (!isPlainObject(fields) && !Array.isArray(fields)) return undefined
  for (let taken = path.length; taken > 0; taken--) {
    const key = path.slice(0, taken).join('.')
    const inner = Array.isArray(fields) && key === 'length' ? undefined : ownValue(fields as Dictionary, key)
    const found = valueAt(inner, path.slice(taken))
    if (found !== undefined) return found
  }
  return undefined
}

/** A copy with no files, which a browser cannot be given back, and with nothing that would make printing throw. */
function printable(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(printable).filter((item) => item !== undefined)
  if (!isPlainObject(value)) return typeof value === 'object' ? undefined : value
  const entries = Object.entries(value).filter(([key]) => !RESERVED_KEYS.includes(key))
  return Object.setPrototypeOf(objectOf(entries.map(([key, item]) => [key, printable(item)])), PRINTS_NOTHING)
}
