// TypeScript 5 and 6 have one API, and 7 has another. This file gives both the same face.
import { createRequire } from 'node:module'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Span } from 'oxc-parser'
import type Classic from 'typescript'
import { CannotCompile, type Compiler } from '../../server/app/template-checks/typescript/compiler.js'
import { isInNodeModules } from '../../support/packages.js'
import { realPath } from '../../support/paths.js'

export type Type = Classic.Type
export type TypeSymbol = Classic.Symbol

/** The methods that are alike in both. */
type SharedMethods = Pick<
  Classic.TypeChecker,
  | 'getTypeAtLocation'
  | 'getTypeOfSymbol'
  | 'getPropertiesOfType'
  | 'getPropertyOfType'
  | 'getSignaturesOfType'
  | 'getSignatureFromDeclaration'
  | 'getReturnTypeOfSignature'
  | 'getNonNullableType'
  | 'getBaseConstraintOfType'
  | 'getTypeArguments'
  | 'isArrayType'
  | 'isTupleType'
>

type Enums = Pick<typeof Classic, 'TypeFlags' | 'SymbolFlags' | 'SignatureKind'>

export interface Checker extends Enums {
  api: SharedMethods
  sourceFile(file: string): Classic.Node | undefined
  /** Of a union or an intersection. */
  membersOf(type: Type): readonly Type[]
  aliasOf(type: Type): TypeSymbol | undefined
  indexesOf(type: Type): { key: Type; value: Type }[]
  isTrue(literal: Type): boolean
  descriptionOf(symbol: TypeSymbol): string
  /** The files that declare it. */
  filesOf(symbol: TypeSymbol): string[]
  close(): void
}

/** What we use of version 7, which runs the compiler in a process of its own. */
interface Native extends Enums {
  API: new (options: { cwd: string }) => {
    createSnapshot?: OpenProjects
    /** Its name in 7.0. */
    updateSnapshot: OpenProjects
    close(): void
  }
}

type OpenProjects = (params: { openProjects: string[] }) => { getProjects(): NativeProject[] }

interface NativeProject {
  program: { getSourceFile(file: string): Classic.Node | undefined }
  checker: SharedMethods & {
    getIndexInfosOfType(type: Type): { keyType: Type; valueType: Type }[]
    getDocumentationCommentOfSymbol(symbol: TypeSymbol): string
  }
}

interface NativeType {
  value?: unknown
  getTypes(): Type[]
  getAliasSymbol(): TypeSymbol | undefined
}

export async function openChecker({ folder }: Compiler, tsconfig: string): Promise<Checker> {
  const require = createRequire(path.join(realPath(folder), 'package.json'))
  const { name, exports = {} } = require('./package.json') as { name: string; exports?: object }
  const entry = ['./sync', './unstable/sync'].find((one) => one in Object(exports))
  if (!entry) return openClassic(require(realPath(folder)), tsconfig)
  return openNative(await import(pathToFileURL(require.resolve(name + entry.slice(1))).href), tsconfig)
}

/** The innermost node that holds a span. */
export function nodeAt(outer: Classic.Node, span: Span): Classic.Node {
  const inner = outer.forEachChild((child) => (child.pos <= span.start && span.end <= child.end ? child : undefined))
  return inner ? nodeAt(inner, span) : outer
}

function openClassic(ts: typeof Classic, tsconfig: string): Checker {
  const config = ts.getParsedCommandLineOfConfigFile(tsconfig, undefined, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic({ messageText }) {
      throw new CannotCompile(ts.flattenDiagnosticMessageText(messageText, ' '))
    },
  })!
  const host = ts.createCompilerHost(config.options)
  const { getSourceFile } = host
  // Parsing is most of the time, and the comments of packages are much of that.
  host.getSourceFile = (file, options, ...rest) => {
    const skipsDocs = typeof options === 'object' && isInNodeModules(path.normalize(file))
    return getSourceFile(
      file,
      skipsDocs ? { ...options, jsDocParsingMode: ts.JSDocParsingMode.ParseNone } : options,
      ...rest,
    )
  }
  // With this, 6 orders the fields of a mapped type as 7 does, and not by when it first met their names. 5 ignores it.
  const options = { ...config.options, stableTypeOrdering: true }
  const program = ts.createProgram({ rootNames: config.fileNames, options, host })
  const api = program.getTypeChecker()
  return {
    ...enumsOf(ts),
    api,
    sourceFile: (file) => program.getSourceFile(file),
    membersOf: (type) => (type as Classic.UnionType).types,
    aliasOf: (type) => type.aliasSymbol,
    indexesOf: (type) => api.getIndexInfosOfType(type).map((info) => ({ key: info.keyType, value: info.type })),
    isTrue: (literal) => api.typeToString(literal) === 'true',
    descriptionOf: (symbol) => ts.displayPartsToString(symbol.getDocumentationComment(api)),
    filesOf: (symbol) => symbol.declarations?.map((node) => node.getSourceFile().fileName) ?? [],
    close() {},
  }
}

function openNative(ts: Native, tsconfig: string): Checker {
  const server = new ts.API({ cwd: path.dirname(tsconfig) })
  try {
    const params = { openProjects: [tsconfig] }
    const { program, checker: api } = (
      server.createSnapshot?.(params) ?? server.updateSnapshot(params)
    ).getProjects()[0]!
    const native = (type: Type): NativeType => type as unknown as NativeType
    return {
      ...enumsOf(ts),
      api,
      sourceFile: (file) => program.getSourceFile(file),
      membersOf: (type) => native(type).getTypes(),
      aliasOf: (type) => native(type).getAliasSymbol(),
      indexesOf: (type) => api.getIndexInfosOfType(type).map((info) => ({ key: info.keyType, value: info.valueType })),
      isTrue: (literal) => native(literal).value === true,
      descriptionOf: (symbol) => api.getDocumentationCommentOfSymbol(symbol),
      filesOf: (symbol) => (symbol.declarations as unknown as { path: string }[]).map((handle) => handle.path),
      close: () => server.close(),
    }
  } catch (error) {
    server.close()
    throw error
  }
}

function enumsOf({ TypeFlags, SymbolFlags, SignatureKind }: Enums): Enums {
  return { TypeFlags, SymbolFlags, SignatureKind }
}
