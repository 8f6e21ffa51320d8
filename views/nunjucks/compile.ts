import { lineAt, SourceError } from '../../support/text.js'
import { messageOf, type Dictionary } from '../../support/values.js'
import type { OutputKind } from '../kinds.js'
import { Frame } from './frame.js'
import { nunjucks, type CompiledTemplate, type Environment, type RenderFunction } from './library.js'

// Both patterns start at a line's start, and a template's own text is never there: its line ends are escaped.
const LOOP_VARIABLES =
  /^frame\.set\("loop\.index", (\w+) \+ 1\);\n(?:frame\.set\("loop\..*\n){5}frame\.set\("loop\.length", (\w+)\);$/gm
const ERROR_HANDLER = /^ {2}cb\(runtime\.handleError\(e, lineno, colno\)\);$/gm

/** Nunjucks adds paths to any error that has no `Update`, and the place would be lost in a longer message. */
class TemplateError extends SourceError {
  readonly lineno = true
  Update(): void {}
}

/** Compiled templates take their runtime as an argument, so each kind of output has its own and the shared one is untouched. */
export function createRuntime({ escape }: OutputKind): Dictionary {
  const { runtime } = nunjucks()
  const { SafeString } = runtime
  const suppressValue = (value: unknown): unknown => {
    if (typeof value === 'string') return escape(value)
    if (typeof value === 'number') return `${value}`
    if (value === undefined || value === null) return ''
    return value instanceof SafeString ? value : escape((value as object).toString())
  }
  return { ...runtime, Frame, suppressValue }
}

export function compileTemplate(file: string, source: string, env: Environment, runtime: Dictionary): CompiledTemplate {
  const { compiler, Template } = nunjucks()
  const locate = (error: unknown, lastCallLine: number): Error => {
    if (error instanceof TemplateError) return error
    // Nunjucks tracks only the line of the last call, so a name in the message is the better clue.
    const name = /(?:not found: |no template ")([^\s"]+)/.exec(messageOf(error))?.[1]
    const line = name && source.includes(name) ? lineAt(source, source.indexOf(name)) : lastCallLine + 1
    return new TemplateError(messageOf(error), file, line, 'template-error', { cause: error })
  }
  try {
    const code = compiler
      .compile(source, env.asyncFilters, env.extensionsList, file, env.opts)
      .replace(LOOP_VARIABLES, 'frame.setLoop($1, $2);')
      .replace(ERROR_HANDLER, 'cb(locate(e, lineno));')
    const functions = new Function('locate', code)(locate) as Dictionary<RenderFunction>
    const root: RenderFunction = (environment, context, frame, _shared, done) =>
      functions.root!(environment, context, frame, runtime, done)
    return new Template({ type: 'code', obj: { ...functions, root } }, env, file, true)
  } catch (error) {
    const line = (error as { lineno?: number }).lineno || lineAt(source, source.trimEnd().length)
    throw new TemplateError(messageOf(error), file, line, 'template-error')
  }
}
