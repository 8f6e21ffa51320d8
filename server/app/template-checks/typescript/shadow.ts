import path from 'node:path'
import type { Span } from 'oxc-parser'
import { relativeName } from '../../../../support/paths.js'
import { getOrMake } from '../../../../support/values.js'
import { OPEN_SHAPE, type Shape, type ShapeOf } from '../../../../views/check/flow/lookups.js'
import type { Typed } from '../../../../views/check/flow/values.js'
import type { Project } from '../../project.js'
import { CannotCompile, runCompiler, type Compiler } from './compiler.js'
import { around, Mirror, type Edit } from './mirror.js'
import { OPERATORS } from './operators.js'
import { withTemporaryProject } from './temporary-project.js'

/** Where a template's data comes from: a method's return value, the argument of a call, or one of wayfold's types. */
export type DataSource =
  { file: string; exportName: string; method: string } | { file: string; argument: Span } | { exportedType: string }

/** For each source, the number of each type that is asked about. */
type Probes = Map<DataSource, Map<string, number>>

/** A probe whose answer is known. After a syntax error or a bad option, the compiler checks no types at all. */
const CONTROL = { id: 0, type: 'Wayfold.Returned<() => Promise<{ control: 1 }>>', key: 'control' }

const LITERAL = String.raw`"(?:[^"\\]|\\.)*"`
/** TS2322 is "not assignable". A type that is still generic is no union of literals, and so counts as open. */
const PROBE_ERROR = new RegExp(String.raw`\bTS2322: .*?'(${LITERAL}(?: \| ${LITERAL})*)'`, 'g')

/**
 * Asks the app's compiler for the keys of each type that a template looks a name up in. A template's shadow holds one
 * probe for each such type: an assignment that always fails, with an error that spells out the keys.
 */
export async function readShapes(
  project: Project,
  compiler: Compiler,
  sourceFiles: string[],
  types: Typed[],
): Promise<ShapeOf> {
  if (types.length === 0) return () => OPEN_SHAPE
  const probes: Probes = new Map()
  let lastId = CONTROL.id
  for (const { source, type } of types) {
    getOrMake(
      getOrMake(probes, source as DataSource, () => new Map()),
      type,
      () => ++lastId,
    )
  }

  const filesIn = (folder: string): [string, string][] => shadowFiles(project, folder, sourceFiles, probes)
  return withTemporaryProject(project.root, compiler, { filesIn }, async (tsconfig) => {
    const folder = path.dirname(tsconfig)
    const output = await runCompiler(compiler, tsconfig, project.root)
    const shapes = parseShapes(output)
    if (!shapes.get(CONTROL.id)?.keys.includes(CONTROL.key)) {
      const lines = output
        .replaceAll(`${relativeName(project.root, folder)}/`, '')
        .replace(/^app\//gm, '')
        .trim()
        .split(/\r?\n/)
      throw new CannotCompile(`tsc checked no types. ${lines.find((line) => /error/i.test(line)) ?? lines[0]}`.trim())
    }
    return ({ source, type }) => shapes.get(probes.get(source as DataSource)!.get(type)!) ?? OPEN_SHAPE
  })
}

function probe(type: string, id: number): string {
  // The dot makes a new union, which the compiler cannot print by the name of an alias.
  return `{ const probe: "#${id}" | \`.\${Wayfold.Keys<${type}>}\` = 0 }\n`
}

function shadowFiles(project: Project, folder: string, sourceFiles: string[], probes: Probes): [string, string][] {
  const mirror = new Mirror(project, folder, sourceFiles)
  const edits = new Map<string, Edit[]>()
  const shadows = new Map<string, string[]>([['control', [probe(CONTROL.type, CONTROL.id)]]])
  for (const [source, ids] of probes) {
    const body = [...ids].map(([type, id]) => probe(type, id)).join('')
    if ('exportedType' in source) {
      const type = `import(${mirror.packageSpecifier('wayfold')}).${source.exportedType}`
      shadows.set(type, [`type Source = Wayfold.Value<${type}>\n${body}`])
    } else if ('argument' in source) {
      // An argument's type exists only inside its function, so this shadow goes around the argument.
      const before = `((data) => { type Source = Wayfold.Data<typeof data>\n${body}return {} })(`
      getOrMake(edits, source.file, () => []).push(...around(source.argument, before, ')'))
    } else {
      const [name, method] = [source.exportName, source.method].map((one) => JSON.stringify(one))
      const type = `(typeof import(${mirror.specifier(source.file)}))[${name}]["prototype"][${method}]`
      getOrMake(shadows, source.file, () => []).push(`{ type Source = Wayfold.Returned<${type}>\n${body}}\n`)
    }
  }
  return [
    [path.join(folder, 'operators.d.ts'), OPERATORS],
    ...[...shadows.values()].map((parts, index): [string, string] => [
      path.join(folder, `shadow-${index}.ts`),
      `${parts.join('')}export {}\n`,
    ]),
    ...mirror.files(edits),
  ]
}

function parseShapes(output: string): Map<number, Shape> {
  const shapes = new Map<number, Shape>()
  for (const [, union] of output.matchAll(PROBE_ERROR)) {
    const words = union!.match(new RegExp(LITERAL, 'g'))!.map(unquote)
    const id = words.find((word) => /^#\d+$/.test(word))
    // The app's own code may have such an error too.
    if (!id || !words.every((word) => word === id || word.startsWith('.'))) continue
    shapes.set(Number(id.slice(1)), {
      keys: words.filter((word) => word.startsWith('.=')).map((word) => word.slice(2)),
      isOpen: words.includes('.?'),
      isPartial: words.includes('.~'),
      isNever: words.length === 1,
    })
  }
  return shapes
}

function unquote(literal: string): string {
  try {
    return JSON.parse(literal) as string
  } catch {
    // The compiler has a few escapes that JSON lacks, such as \v.
    return literal.slice(1, -1)
  }
}
