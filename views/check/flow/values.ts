import type { NodeOf } from '../../nunjucks/syntax/nodes.js'
import type { Scope } from './scope.js'

/** Where a TypeScript type comes from, such as an action's return value. The checks only tell one from another. */
export type TypeSource = object

/** A TypeScript type. `type` is `Source`, inside any number of `Operator`s. */
export interface Typed {
  kind: 'typed'
  source: TypeSource
  type: string
}

/** An object whose keys are known without a compiler. */
export interface Fields {
  kind: 'fields'
  fields: Map<string, Value>
  /**
   * - `data`: given to a template, and so checked together with the types.
   * - `literal`: written in a template, and never reported.
   * - `fixed`: its keys are the same everywhere, so even a condition cannot mean another.
   */
  role: 'data' | 'literal' | 'request' | 'fixed' | 'import' | 'parameters'
}

export interface Macro {
  kind: 'macro'
  node: NodeOf<'Macro'>
  scope: Scope
}

/** Beside this, the other parts may not be the whole truth, so only near misses count. */
export interface Unsure {
  kind: 'unsure'
  /** There is no doubt if this value turns out to exist. */
  unless?: Value
}

/** `open` may have any name. Beside `more-keys`, the other parts may lack keys, but are right about those they have. */
export type Part = Typed | Fields | Macro | Unsure | { kind: 'open' | 'more-keys' | 'view' }

/** All that an expression may be. With no parts, it is missing. */
export type Value = readonly Part[]

export const OPEN: Value = [{ kind: 'open' }]
export const UNSURE: Value = [{ kind: 'unsure' }]
export const MORE_KEYS: Value = [{ kind: 'more-keys' }]
export const VIEW_FUNCTION: Value = [{ kind: 'view' }]
export const NO_DATA: Value = withKeys('data', [])

export function withKeys(role: Fields['role'], keys: Iterable<string>): Value {
  return [{ kind: 'fields', role, fields: new Map([...keys].map((key) => [key, OPEN])) }]
}

export function typed(source: TypeSource): Value {
  return [{ kind: 'typed', source, type: 'Source' }]
}

/** `set` in a recursion could make a type or a union grow without end. */
const MAX_TYPE_LENGTH = 600
const MAX_PARTS = 24

export function union(...values: Value[]): Value {
  const parts = [...new Set(values.flat())]
  return parts.length > MAX_PARTS ? OPEN : parts
}

export type Operator = 'Member' | 'Index' | 'Item' | 'Entry' | 'Call' | 'List' | 'Batches' | 'Groups' | 'Pairs'

/** The value that a look-up, a loop, a call or a filter makes of another. */
export function apply(operator: Operator, value: Value, key?: string | number): Value {
  const known = value.filter(({ kind }) => kind !== 'more-keys')
  if (known.length < value.length) {
    const result = apply(operator, known, key)
    return union(result, [{ kind: 'unsure', unless: result }])
  }
  const applyTo = (part: Part): Value => {
    if (part.kind === 'unsure') return [part]
    if (part.kind === 'fields' && operator === 'Member') {
      return part.fields.get(key as string) ?? (part.role === 'literal' ? OPEN : [])
    }
    if (part.kind !== 'typed' || part.type.length > MAX_TYPE_LENGTH) return OPEN
    return [
      { ...part, type: `Wayfold.${operator}<${part.type}${key === undefined ? '' : `, ${JSON.stringify(key)}`}>` },
    ]
  }
  return value.length === 1 ? applyTo(value[0]!) : union(...value.map(applyTo))
}
