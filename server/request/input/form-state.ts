// What a template needs to show a form again: the values that were sent, and each field's error.
import { isTextual } from '../../../conventions/router/urls/fill.js'
import { fieldName, objectOf, sentNameOf, type FieldError } from '../../../conventions/schema/validate/fields.js'
import { itemAt, keysOf, nestFields } from '../../../conventions/schema/validate/form-names.js'
import { once } from '../../../support/require.js'
import { getOrMake, isObject, isPlainObject, ownValue, toList } from '../../../support/values.js'
import { InputError } from '../../response/http-error.js'
import { isForm } from '../body/parse.js'
import type { RequestState } from '../state.js'

/** Nunjucks acts on these keys, so a visitor must not choose their values. */
const RESERVED_KEYS = ['toString', 'valueOf', '__keywords']
/** A visitor can send `name[a]` where a template prints `name`. */
const PRINTS_NOTHING: object = Object.create(Object.prototype, { toString: { value: () => '' } })

const errorLists = new WeakMap<RequestState, FieldError[]>()

/** Makes the list that an action gets as `errors`. `errorFor` reads it later, with all that the action has added. */
export function createErrorList(state: RequestState): FieldError[] {
  const errors: FieldError[] = []
  errorLists.set(state, errors)
  return errors
}

/** The form of one rendering. It reads the request once, since a template may ask about each of many rows. */
export class FormState {
  readonly #sent = once(() => sentInput(this.state))
  readonly #errors = once(() => indexErrors(this.state, this.ownErrors))

  /** `ownErrors` is the `errors` in the template's data. */
  constructor(
    private readonly state: RequestState,
    private readonly ownErrors: unknown,
  ) {}

  /** What was sent under a name, before any conversion. A name that ends in `[]` always gives a list. */
  sentValue(name: unknown): unknown {
    if (!isTextual(name)) return undefined
    const value = printable(valueAt(this.#sent(), pathOf(String(name))))
    return String(name).endsWith('[]') ? toList(value) : value
  }

  errorFor(name: unknown): FieldError | undefined {
    return isTextual(name) ? this.#errors().get(pathOf(String(name)).reduce(fieldName, '')) : undefined
  }
}

/** Each field's first error. A list with none of its own has that of its first item with one. */
function indexErrors(state: RequestState, ownErrors: unknown): Map<string, FieldError> {
  const thrown = state.error instanceof InputError ? state.error.errors : undefined
  const errors = [ownErrors, errorLists.get(state), thrown].flatMap((list) =>
    Array.isArray(list) ? list.filter(isFieldError) : [],
  )
  const byName = new Map<string, FieldError>()
  for (const error of errors) getOrMake(byName, pathOf(sentNameOf(error)).join('.'), () => error)
  for (const [name, error] of [...byName]) getOrMake(byName, name.replace(/\.\d+$/, ''), () => error)
  return byName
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
  if (Array.isArray(value)) return valueAt(itemAt(value, path[0]!), path.slice(1))
  if (!isPlainObject(value)) return undefined
  for (let taken = path.length; taken > 0; taken--) {
    const found = valueAt(ownValue(value, path.slice(0, taken).join('.')), path.slice(taken))
    if (found !== undefined) return found
  }
  return undefined
}

/** A copy with no files, which a browser cannot be given back, and with nothing that would make printing throw. */
function printable(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(printable).filter((item) => item !== undefined)
  if (!isPlainObject(value)) return typeof value === 'object' ? undefined : value
  const entries = Object.entries(value).filter(([key]) => !RESERVED_KEYS.includes(key))
  const copy = objectOf(entries.map(([key, item]) => [key, printable(item)]))
  // A `for` would otherwise take as many turns as the visitor wrote in `rows[length]`.
  if ('length' in copy) Object.defineProperty(copy, Symbol.iterator, { value: () => Object.entries(copy).values() })
  return Object.setPrototypeOf(copy, PRINTS_NOTHING)
}
