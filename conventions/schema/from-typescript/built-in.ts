import { BIGINT, TEXT, UnreadableType, type Schema } from '../schema.js'

const FILE: Schema = { type: 'string', format: 'binary', 'x-type': 'file' }
const CONTEXT: Schema = { 'x-type': 'context' }

/** By the type of their node in the syntax tree. */
export const KEYWORDS = new Map<string, Schema>([
  ['TSStringKeyword', TEXT],
  ['TSNumberKeyword', { type: 'number' }],
  ['TSBooleanKeyword', { type: 'boolean' }],
  ['TSBigIntKeyword', BIGINT],
  ['TSNullKeyword', { type: 'null' }],
  ['TSAnyKeyword', {}],
  ['TSUnknownKeyword', {}],
])

const GLOBALS = new Map<string, Schema>([
  ['Date', { type: 'string', format: 'date-time', 'x-type': 'date' }],
  ['File', FILE],
  ['Context', CONTEXT],
])

export function globalType(name: string): Schema {
  const schema = GLOBALS.get(name)
  if (!schema) throw new UnreadableType(`${name} is not declared at the top level of one of the app's own files`)
  return schema
}

/** The few types that are known although they come from a package. */
export function packageType(written: string, { from, name }: { from: string; name: string }): Schema {
  if (name === 'File' && /^(node:)?buffer$/.test(from)) return FILE
  if (name === 'Context' && from === 'wayfold') return CONTEXT
  throw new UnreadableType(`${written} comes from "${from}", which is not one of the app's own files`)
}
