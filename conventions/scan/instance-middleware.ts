import type { Node } from 'oxc-parser'
import { lineAt } from '../../support/text.js'
import { problem, type Problem } from '../problems.js'
import { callableOf, namedMembers, type Member } from './classes.js'
import type { Module } from './declarations.js'
import { baseClasses, classOf, type FoundClass } from './find-class.js'
import { partsOf, type Lookup } from './lookup.js'

const ON_INSTANCE = /^middlewares?$/
const ANY_SPELLING = /^mid+l?e_?wh?ares?$/i

/** A `middleware` field that is misspelt or on the instance would be ignored, and its guards with it. */
export function findInstanceMiddleware(lookup: Lookup, file: Module, exportName: string): Problem[] {
  const found = classOf(lookup, lookup.exported(file, exportName))
  return found ? [found, ...baseClasses(lookup, found)].flatMap(problemsOfClass) : []
}

function problemsOfClass({ module, node }: FoundClass): Problem[] {
  const ignored = namedMembers(node).flatMap(([name, member]): [string, Node][] => {
    if (member.static) return name !== 'middleware' && ANY_SPELLING.test(name) ? [[name, member]] : []
    const fields: [string, Node][] = name === 'constructor' ? assignedFields(member) : [[name, member]]
    return fields.filter(([field]) => ON_INSTANCE.test(field))
  })
  return ignored.map(([name, { start }]) => {
    const location = { file: module.file, line: lineAt(module.text, start) }
    const message = `"${name}" is not the static field "middleware", so what it lists would never run.`
    return problem('middleware-not-static', location, message, 'Write "static middleware = [...]".')
  })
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
