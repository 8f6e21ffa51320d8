import type * as Nunjucks from 'nunjucks'
import { once, requirePackage } from '../../support/require.js'
import type { Dictionary } from '../../support/values.js'

export type Done = (error: unknown, text?: string) => void
export type RenderFunction = (env: unknown, context: unknown, frame: unknown, runtime: unknown, done: Done) => void

export interface CompiledTemplate {
  render(data: Dictionary, parentFrame: unknown, done: Done): void
}

export interface Environment extends Nunjucks.Environment {
  opts: Dictionary
  asyncFilters: string[]
  extensionsList: unknown[]
}

/** The parts of Nunjucks that we use. Its own types leave the compiler and the runtime out. */
interface Library {
  Environment: new (loaders: unknown[], options: Nunjucks.ConfigureOptions) => Environment
  Template: new (
    source: { type: 'code'; obj: Dictionary<RenderFunction> },
    env: Environment,
    path: string,
    eager: true,
  ) => CompiledTemplate
  compiler: {
    compile(source: string, asyncFilters: string[], extensions: unknown[], name: string, options: Dictionary): string
  }
  runtime: Dictionary & { SafeString: new (text: string) => object }
}

export const nunjucks = once((): Library => {
  const library = requirePackage<Library>('nunjucks')
  restoreStringSpeed()
  return library
})

/**
 * Nunjucks inherits from `String.prototype`, which on Node 20 puts that object in V8's slow mode, and string methods
 * everywhere run several times slower. Reading through an heir a few times makes it fast again.
 */
function restoreStringSpeed(): unknown {
  const heir = Object.create(String.prototype) as Dictionary
  let read: unknown
  for (let round = 0; round < 100; round++) read = heir.charCodeAt
  return read
}
