import type { Node } from 'oxc-parser'
import type { Imported, Module } from './declarations.js'

/** What a name refers to: declarations in one of the app's files, a whole module, or a package's export. */
export type Resolved =
  | { kind: 'declared'; module: Module; name: string; nodes: Node[] }
  | { kind: 'module'; module: Module }
  | { kind: 'outside'; from: string; name: string }

/** Opens the app's file that an import resolves to. Returns `undefined` for a package or a missing file. */
type OpenImport = (specifier: string, importer: Module) => Module | undefined

/** Follows names through imports and re-exports, without running anything. */
export class Lookup {
  constructor(private readonly open: OpenImport) {}

  /** Resolves `A` or `A.B`, as written in a type or an expression. */
  reference(module: Module, node: Node): Resolved | undefined {
    if (node.type === 'Identifier') return this.local(module, node.name)
    const [left, right] = partsOf(node) ?? []
    if (!left || right?.type !== 'Identifier') return undefined
    const owner = this.reference(module, left)
    if (owner?.kind === 'module') return this.exported(owner.module, right.name)
    return owner?.kind === 'outside' ? { ...owner, name: right.name } : undefined
  }

  local(module: Module, name: string, seen: Set<string> = new Set()): Resolved | undefined {
    const nodes = module.declarations.get(name)
    if (nodes) return { kind: 'declared', module, name, nodes }
    const imported = module.imports.get(name)
    return imported && this.imported(module, imported, seen)
  }

  exported(module: Module, name: string, seen: Set<string> = new Set()): Resolved | undefined {
    const key = `${module.file} ${name}`
    if (seen.has(key)) return undefined
    seen.add(key)
    const entry = module.exports.get(name)
    if (entry) return 'local' in entry ? this.local(module, entry.local, seen) : this.imported(module, entry, seen)
    for (const from of module.exportsAllFrom) {
      const resolved = this.imported(module, { from, name }, seen)
      if (resolved && resolved.kind !== 'outside') return resolved
    }
    return undefined
  }

  imported(importer: Module, { from, name }: Imported, seen: Set<string> = new Set()): Resolved | undefined {
    const module = this.open(from, importer)
    if (!module) return { kind: 'outside', from, name }
    return name === '*' ? { kind: 'module', module } : this.exported(module, name, seen)
  }
}

/** The two sides of `A.B`. */
export function partsOf(node: Node): [Node, Node] | undefined {
  if (node.type === 'TSQualifiedName') return [node.left, node.right]
  return node.type === 'MemberExpression' && !node.computed ? [node.object, node.property] : undefined
}
