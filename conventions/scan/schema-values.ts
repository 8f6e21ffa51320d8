// Follows a type such as `z.infer<typeof Review>` to the value `Review`, which can check input where the type cannot.
import type { Node } from 'oxc-parser'
import { readOrReport } from '../problems.js'
import type { Module } from './modules/declarations.js'
import { partsOf, type Lookup } from './modules/lookup.js'
import { sourceOf } from './parse.js'

/** Where to import the value that a type is inferred from. */
export interface SchemaValue {
  /** As it is written after `typeof`. */
  text: string
  file: string
  /** The variable's name in that file. */
  variable: string
  /** The names that the file exports it by. One may turn out to be a type's alone. */
  exportNames: string[]
  /** The properties that lead from the variable to the schema, as in `typeof schemas.review`. */
  keys: string[]
  /** The type also allows `undefined`. */
  optional?: boolean
}

/** A type, where it is written, and what the type parameters around it stand for. */
interface WrittenType {
  module: Module
  node: Node
  parameters?: Map<string, WrittenType>
}

/** The generics by which schema libraries give a schema's type. */
const INFERRING_GENERIC = /^(infer|Infer|InferType|TypeOf|(Infer)?(Output|Input)|output|input)$/
/** The properties that do the same, as in ArkType's `typeof Review.infer`. */
const INFERRING_PROPERTY = /^(infer|inferOut|inferIn|_output|_input|_type)$/
/** Aliases can lead in a circle. */
const MAX_DEPTH = 32

export function findSchemaValue(lookup: Lookup, module: Module, node: Node): SchemaValue | undefined {
  // A broken file on the way is reported as the reason why the type cannot be read.
  return readOrReport([], () => follow(lookup, { module, node }, 0))
}

function follow(lookup: Lookup, type: WrittenType, depth: number): SchemaValue | undefined {
  const { module, node, parameters } = type
  if (depth > MAX_DEPTH) return undefined
  const bound = parameters?.get(sourceOf(module, node))
  if (bound) return follow(lookup, bound, depth + 1)

  switch (node.type) {
    case 'TSUnionType': {
      const [only, ...others] = node.types.filter((member) => member.type !== 'TSUndefinedKeyword')
      const found = only && others.length === 0 ? follow(lookup, { ...type, node: only }, depth + 1) : undefined
      return found && node.types.length > 1 ? { ...found, optional: true } : found
    }
    case 'TSTypeQuery':
    case 'TSIndexedAccessType': {
      const query = queryOf(type)
      const isInferred = query && query.path.length > 1 && INFERRING_PROPERTY.test(query.path.at(-1)!)
      return isInferred ? locate(lookup, query.module, query.path.slice(0, -1)) : undefined
    }
    case 'TSTypeReference':
      return followName(lookup, type, node.typeName, node.typeArguments?.params ?? [], depth)
    case 'TSInterfaceHeritage':
      return followName(lookup, type, node.expression, node.typeArguments?.params ?? [], depth)
    default:
      return undefined
  }
}

function followName(
  lookup: Lookup,
  type: WrittenType,
  name: Node,
  argumentNodes: Node[],
  depth: number,
): SchemaValue | undefined {
  const typeArguments = argumentNodes.map((node): WrittenType => ({ ...type, node }))
  const resolved = lookup.reference(type.module, name)
  if (resolved?.kind === 'declared') {
    const aliased = aliasedType(resolved.module, resolved.nodes, typeArguments)
    return aliased && follow(lookup, aliased, depth + 1)
  }
  const [argument] = typeArguments
  if (!argument || typeArguments.length > 1) return undefined
  const written = sourceOf(type.module, name)
  if (!resolved && written === 'Readonly') return follow(lookup, argument, depth + 1)
  const generic = resolved?.kind === 'outside' ? resolved.name : written.split('.').at(-1)!
  const query = INFERRING_GENERIC.test(generic) ? queryOf(argument) : undefined
  return query && locate(lookup, query.module, query.path)
}

/** What an alias stands for, or an interface that extends one type and adds nothing to it. */
function aliasedType(module: Module, nodes: Node[], typeArguments: WrittenType[]): WrittenType | undefined {
  const [declared, merged] = nodes.filter(
    (node) => node.type === 'TSTypeAliasDeclaration' || node.type === 'TSInterfaceDeclaration',
  )
  if (!declared || merged) return undefined
  const parameters = new Map<string, WrittenType>()
  for (const [index, { name }] of (declared.typeParameters?.params ?? []).entries()) {
    if (typeArguments[index]) parameters.set(name.name, typeArguments[index])
  }
  if (declared.type === 'TSTypeAliasDeclaration') return { module, node: declared.typeAnnotation, parameters }
  const addsNothing = declared.extends.length === 1 && declared.body.body.length === 0
  return addsNothing ? { module, node: declared.extends[0]!, parameters } : undefined
}

/** The names in `typeof a.b` or `(typeof a)['b']`, and the file that they are written in. */
function queryOf(type: WrittenType): { module: Module; path: string[] } | undefined {
  const { module, node, parameters } = type
  const bound = parameters?.get(sourceOf(module, node))
  if (bound) return queryOf(bound)
  if (node.type === 'TSTypeQuery') {
    const path = namesIn(node.exprName)
    return path && { module, path }
  }
  if (node.type !== 'TSIndexedAccessType' || node.indexType.type !== 'TSLiteralType') return undefined
  const { literal } = node.indexType
  const owner = queryOf({ ...type, node: node.objectType })
  return owner && literal.type === 'Literal' ? { ...owner, path: [...owner.path, String(literal.value)] } : undefined
}

function namesIn(node: Node): string[] | undefined {
  if (node.type === 'Identifier') return [node.name]
  const [left, right] = partsOf(node) ?? []
  const before = left && namesIn(left)
  return before && right?.type === 'Identifier' ? [...before, right.name] : undefined
}

function locate(lookup: Lookup, module: Module, path: string[]): SchemaValue {
  const text = path.join('.')
  const [first, ...keys] = path as [string, ...string[]]
  let resolved = lookup.local(module, first)
  // The nearest of the app's files that exports it, for a value whose declaration cannot be found.
  const imported = module.imports.get(first)
  const from = imported && lookup.imported(module, { ...imported, name: '*' })
  let nearest = from?.kind === 'module' ? { file: from.module.file, variable: imported!.name } : undefined
  while (resolved?.kind === 'module' && keys.length > 0) {
    nearest = { file: resolved.module.file, variable: keys.shift()! }
    resolved = lookup.exported(resolved.module, nearest.variable)
  }
  if (resolved?.kind === 'declared') return { text, keys, ...exportOf(resolved.module, resolved.name) }
  if (nearest) return { text, keys, ...nearest, exportNames: [nearest.variable] }
  // The index of a module leaves out destructured variables, as in `export const { Review } = makeSchemas()`.
  const mayBeDestructured = !resolved && !module.exports.has(first) && module.exportsAllFrom.length === 0
  return { text, keys, ...exportOf(module, first), ...(mayBeDestructured && { exportNames: [first] }) }
}

function exportOf({ file, exports }: Module, variable: string): Pick<SchemaValue, 'file' | 'variable' | 'exportNames'> {
  const entries = [...exports].filter(([, entry]) => 'local' in entry && entry.local === variable)
  return { file, variable, exportNames: entries.map(([name]) => name) }
}
