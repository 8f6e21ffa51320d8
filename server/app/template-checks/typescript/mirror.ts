import path from 'node:path'
import type { Node } from 'oxc-parser'
import { ImportResolver } from '../../../../support/imports.js'
import { isInside, relativeName } from '../../../../support/paths.js'
import type { Project } from '../../project.js'
import { visitSource } from '../syntax.js'

/** Text that takes the place of a span, which may be empty. */
export interface Edit {
  start: number
  end: number
  text: string
}

const TYPESCRIPT = /\.[cm]?ts$/

/**
 * Copies of the app's TypeScript files. A copy can have questions for the compiler in the middle of a function, and its
 * imports lead to the other copies, whatever aliases they were written with.
 */
export class Mirror {
  readonly #resolver = new ImportResolver(['.d.ts'])
  readonly #copies = new Map<string, string>()

  constructor(
    private readonly project: Project,
    private readonly folder: string,
    sourceFiles: string[],
  ) {
    for (const file of sourceFiles.filter((one) => TYPESCRIPT.test(one))) {
      const isOutside = !isInside(project.root, file)
      const name = isOutside
        ? `outside/${this.#copies.size}/${path.basename(file)}`
        : `app/${relativeName(project.root, file)}`
      this.#copies.set(file, path.join(folder, name))
    }
  }

  /** How a file in the shadows' folder imports one of the app's. */
  specifier(file: string, importer = path.join(this.folder, 'any.ts')): string {
    const name = relativeName(path.dirname(importer), this.#copies.get(file) ?? file)
    return JSON.stringify(`./${name.replace(/(?:\.d)?\.([cm]?)ts$/, '.$1js')}`)
  }

  /** The same for a package, which must be the very module that the copies import and add declarations to. */
  packageSpecifier(name: string): string {
    const target = this.#resolver.resolve(name, path.join(this.project.root, 'any.ts'))
    return target ? this.specifier(target) : JSON.stringify(name)
  }

  /** The text of each copy, by its path. One with no edits is there only for its types, and is not checked. */
  files(edits: Map<string, Edit[]>): [string, string][] {
    return [...this.#copies].map(([file, copy]) => {
      const text = this.project.scanner.files.peek(file).replace(/^#!/, '//')
      const all = [...(edits.get(file) ?? [])]
      const parses = visitSource(file, text, (node, parent) => all.push(...this.#editsOf(node, parent, file, copy)))
      // One syntax error would silence the whole compiler. What is imported from an empty file is `any`.
      if (!parses) return [copy, 'export {}\n']
      return [copy, (edits.has(file) ? '' : '// @ts-nocheck\n') + applyEdits(text, all)]
    })
  }

  #editsOf(node: Node, parent: Node, file: string, copy: string): Edit[] {
    if (node.type === 'SpreadElement' && parent.type === 'ObjectExpression') {
      return around({ start: node.start + '...'.length, end: node.end }, 'Wayfold.spread(', ')')
    }
    const source = node.type === 'TSModuleDeclaration' ? node.id : 'source' in node ? node.source : undefined
    if (source?.type !== 'Literal' || typeof source.value !== 'string') return []
    const target = this.#resolver.resolve(source.value, file)
    return target ? [{ start: source.start, end: source.end, text: this.specifier(target, copy) }] : []
  }
}

export function around({ start, end }: { start: number; end: number }, before: string, after: string): Edit[] {
  return [
    { start, end: start, text: before },
    { start: end, end, text: after },
  ]
}

function applyEdits(text: string, edits: Edit[]): string {
  let result = ''
  let copied = 0
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(copied, edit.start) + edit.text
    copied = edit.end
  }
  return result + text.slice(copied)
}
