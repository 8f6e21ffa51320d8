import type { ModuleExportName, Node, Statement } from 'oxc-parser'
import { getOrMake } from '../../../support/values.js'
import type { Parsed } from '../parse.js'

/** A name that another module exports. `*` is the whole module. */
export interface Imported {
  from: string
  name: string
}

/** A parsed file with its top-level names. */
export interface Module extends Parsed {
  /** One name can have several, as merged interfaces do. An unnamed default export is under `default`. */
  declarations: Map<string, Node[]>
  imports: Map<string, Imported>
  exports: Map<string, { local: string } | Imported>
  exportsAllFrom: string[]
}

function nameOf(node: ModuleExportName): string {
  return node.type === 'Identifier' ? node.name : node.value
}

export function indexModule(parsed: Parsed): Module {
  const module: Module = {
    ...parsed,
    declarations: new Map(),
    imports: new Map(),
    exports: new Map(),
    exportsAllFrom: [],
  }
  for (const statement of parsed.program.body) indexStatement(module, statement)
  return module
}

function declare(module: Module, node: Node): string[] {
  if (node.type === 'VariableDeclaration') return node.declarations.flatMap((one) => declare(module, one))
  if (!('id' in node) || node.id?.type !== 'Identifier') return []
  getOrMake(module.declarations, node.id.name, () => []).push(node)
  return [node.id.name]
}

function indexStatement(module: Module, statement: Statement): void {
  switch (statement.type) {
    case 'ImportDeclaration':
      for (const specifier of statement.specifiers) {
        const whole = specifier.type === 'ImportDefaultSpecifier' ? 'default' : '*'
        const name = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported) : whole
        module.imports.set(specifier.local.name, { from: statement.source.value, name })
      }
      return
    case 'ExportNamedDeclaration':
      for (const local of statement.declaration ? declare(module, statement.declaration) : []) {
        module.exports.set(local, { local })
      }
      for (const specifier of statement.specifiers) {
        const [name, from] = [nameOf(specifier.local), statement.source?.value]
        module.exports.set(nameOf(specifier.exported), from ? { from, name } : { local: name })
      }
      return
    case 'ExportDefaultDeclaration': {
      const { declaration } = statement
      const local = declaration.type === 'Identifier' ? declaration.name : declare(module, declaration)[0]
      if (!local) module.declarations.set('default', [declaration])
      module.exports.set('default', { local: local ?? 'default' })
      return
    }
    case 'ExportAllDeclaration':
      if (!statement.exported) module.exportsAllFrom.push(statement.source.value)
      else module.exports.set(nameOf(statement.exported), { from: statement.source.value, name: '*' })
      return
    default:
      declare(module, statement)
  }
}
