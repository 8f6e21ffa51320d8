import type * as Nunjucks from 'nunjucks'
import { once, requirePackage } from '../../support/require.js'
import type { Dictionary } from '../../support/values.js'
import type { Node, NodeOf } from './syntax/nodes.js'

// Nunjucks' own types leave out its parser, its runtime and most of an environment's fields, so they are declared here.
// That is why package.json pins its version.

export type Callback<T = unknown> = (error: unknown, value?: T) => void
export type AnyFunction = (this: unknown, ...args: unknown[]) => unknown

/** A root or a block, as Nunjucks' own compiler makes it. */
export type RenderFunction = (
  env: object,
  context: object,
  frame: object,
  runtime: object,
  done: Callback<string>,
) => void

/** What `nunjucks.precompile` made of a template: `root`, and `b_NAME` for each block. */
export interface PrecompiledCode {
  type: 'code'
  obj: Dictionary<RenderFunction>
}

/** A template's source, in each of the forms that a loader may give. */
export type Source = string | { type: 'string'; obj: string } | PrecompiledCode

export interface Extension {
  tags?: string[]
  preprocess?(source: string): string
}

export interface LoaderSource {
  src: Source
  path: string
  noCache?: boolean
}

export interface Loader {
  async?: boolean
  getSource(name: string, callback?: Callback<LoaderSource | null>): LoaderSource | null | undefined
  isRelative?(name: string): boolean
  resolve?(from: string, name: string): string
  on?(event: 'update', listener: () => void): void
}

export interface Environment extends Nunjucks.Environment {
  opts: Nunjucks.ConfigureOptions
  loaders: Loader[]
  globals: Dictionary
  filters: Dictionary<AnyFunction>
  tests: Dictionary<AnyFunction>
  asyncFilters: string[]
  extensions: Dictionary<Dictionary<AnyFunction>>
  extensionsList: Extension[]
  invalidateCache(): void
}

/** The environment as the app's config gets it. */
export type AppEnvironment = Nunjucks.Environment & { loaders: Nunjucks.ILoaderAny[] }

export interface StockTemplate {
  tmplStr?: string
  tmplProps?: PrecompiledCode['obj']
  path?: string
  render(data?: unknown, parentFrame?: unknown, callback?: unknown): unknown
}

export interface Token {
  type: string
  value: string
  lineno: number
  colno: number
}

export interface Tokenizer {
  index: number
  lineno: number
  colno: number
  in_code: boolean
  tags: Record<`${'BLOCK' | 'VARIABLE' | 'COMMENT'}_${'START' | 'END'}`, string>
  nextToken(): Token | null
}

export interface Parser {
  extensions: Extension[]
  peekToken(): Token | null
  advanceAfterBlockEnd(name?: string): Token
  parseStatement(): Node | null
  parseUntilBlocks(...endTags: string[]): Node
  parseAsRoot(): NodeOf<'Root'>
}

interface Library {
  Environment: new (loaders: Loader[], options: Nunjucks.ConfigureOptions) => Environment
  Template: new (source: Source, env: Environment, path: string, compileNow?: boolean) => StockTemplate
  lexer: { lex(source: string, options: Nunjucks.ConfigureOptions): Tokenizer }
  parser: { Parser: new (tokens: Tokenizer) => Parser }
  compiler: { Compiler: { prototype: object } }
  nodes: Record<'Node' | 'Block', new () => Node>
  lib: { TemplateError: new () => Error & { lineno?: number; colno?: number }; toArray(value: unknown): unknown[] }
  runtime: {
    Frame: new (parent?: object, isolateWrites?: boolean) => object
    SafeString: new (text: string) => object
    memberLookup(object: unknown, ...key: unknown[]): unknown
    inOperator(item: unknown, collection: unknown): boolean
    fromIterator(value: unknown): unknown
  }
}

export const nunjucks = once((): Library => {
  const library = requirePackage<Library>('nunjucks')
  restoreStringSpeed()
  return library
})

/** Whether the app has called `nunjucks.installJinjaCompat()`, which patches the library in place. */
export function hasJinjaCompat(): boolean {
  return 'compileSlice' in nunjucks().compiler.Compiler.prototype
}

/**
 * Nunjucks inherits from `String.prototype`, which on Node 20 puts that object in V8's slow mode, and string methods
 * everywhere run several times slower. Reading through an object that inherits from it makes it fast again.
 */
function restoreStringSpeed(): unknown {
  const child = Object.create(String.prototype) as Dictionary
  let read: unknown
  for (let round = 0; round < 100; round++) read = child.charCodeAt
  return read
}
