import type { Node } from 'oxc-parser'
import { lineAt } from '../../../support/text.js'
import { problem, readOrReport, warning, type Problem, type SourceLocation } from '../../problems.js'
import { possibleAncestors } from './ancestors.js'
import { callableOf, namedMembers, type Member } from './classes.js'
import { indexModule, type Module } from '../modules/declarations.js'
import { baseClasses, classOf, type FoundClass } from './find-class.js'
import { Lookup, partsOf } from '../modules/lookup.js'
import { parseSource } from '../parse.js'

const ON_INSTANCE = /^middlewares?$/
const ANY_SPELLING = /^mid+l?e_?wh?ares?$/i
const FIX = 'Write "static middleware = [...]".'
const NO_IMPORTS = new Lookup(() => undefined)

/** A `middleware` field that is misspelt or on the instance would be ignored, and its guards with it. */
export function findInstanceMiddleware(lookup: Lookup, file: Module, exportName: string): Problem[] {
  const found = classOf(lookup, lookup.exported(file, exportName))
  if (!found) return []
  const bases = [found, ...baseClasses(lookup, found)]
  // A mixin's classes are only a guess, so a finding there is a warning.
  const mixins = possibleAncestors(lookup, found).filter((one) => !bases.some(({ node }) => node === one.node))
  return [
    ...bases.flatMap(ignoredFields).map(([name, at]) => problem('middleware-not-static', at, notStatic(name), FIX)),
    ...mixins.flatMap(ignoredFields).map(([name, at]) => warning('unread-guard', at, notStatic(name), FIX)),
  ]
}

/** The same check on loaded classes, for ancestors that the source does not lead to, such as a package's. */
export function warnOfLoadedAncestors(classes: (new () => unknown)[], location: SourceLocation): Problem[] {
  return classes.flatMap((Class) => {
    const statics = Object.getOwnPropertyNames(Class).filter((key) => key !== 'middleware' && ANY_SPELLING.test(key))
    const inPrototype = Object.getOwnPropertyNames(Class.prototype ?? {}).filter((key) => ON_INSTANCE.test(key))
    const names = new Set([...statics, ...inPrototype, ...ignoredFieldsInSource(String(Class))])
    const owner = Class.name ? `In the inherited class ${Class.name}` : 'In an inherited class'
    return [...names].map((name) => warning('unread-guard', location, `${owner}, ${notStatic(name)}`, FIX))
  })
}

function ignoredFieldsInSource(source: string): string[] {
  if (!source.includes('middleware')) return []
  const module = readOrReport([], () => indexModule(parseSource('class.js', `export default ${source}`)))
  const found = module && classOf(NO_IMPORTS, NO_IMPORTS.exported(module, 'default'))
  return found ? ignoredFields(found).map(([name]) => name) : []
}

function notStatic(name: string): string {
  const fault = name === 'middleware' ? 'is not static' : 'is not the static field "middleware"'
  return `"${name}" ${fault}, so what it lists would never run.`
}

function ignoredFields({ module, node }: FoundClass): [string, SourceLocation][] {
  const ignored = namedMembers(node).flatMap(([name, member]): [string, Node][] => {
    if (member.static) return name !== 'middleware' && ANY_SPELLING.test(name) ? [[name, member]] : []
    const fields: [string, Node][] = name === 'constructor' ? assignedFields(member) : [[name, member]]
    return fields.filter(([field]) => ON_INSTANCE.test(field))
  })
  return ignored.map(([name, { start }]) => [name, { file: module.file, line: lineAt(module.text, start) }])
}

/** The fields that a constructor sets with `this.name = ...`. */
function assignedFields(constructor: Member): [string, Node][] {
  const body = callableOf(constructor)?.body
  if (body?.type !== 'BlockStatement') return []
  return body.body.flatMap((statement): [string, Node][] => {
    if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AssignmentExpression') return []
    const [owner, field] = partsOf(statement.expression.left) ?? []
    return owner?.type === 'ThisExpression' && field?.type === 'Identifier' ? [[field.name, statement]] : []
  })
}
