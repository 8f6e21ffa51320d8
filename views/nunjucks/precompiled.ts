import type { Dictionary } from '../../support/values.js'
import { locate } from '../template-error.js'
import type { CompileOptions } from './compiler/compile.js'
import { nunjucks, type AnyFunction, type Callback, type PrecompiledCode, type RenderFunction } from './library.js'
import { call, callbackFilter, filter, test } from './runtime/calls.js'
import { lookup, type CompiledTemplate, type Context, type Renderable } from './runtime/context.js'
import { Frame } from './runtime/frame.js'
import { importFrom, include, type Load } from './runtime/helpers.js'
import { MacroCall } from './runtime/macros.js'
import { markSafe } from './runtime/safe-strings.js'
import { fromCallback, runSync, type Steps } from './runtime/steps.js'
import { Template } from './template.js'

/**
 * A template that a loader gave as the output of Nunjucks' own compiler. That code drops whatever it would have to wait
 * for in a macro or a condition, so nothing under it may wait.
 */
export class PrecompiledTemplate extends Template {
  override readonly root: Renderable

  constructor(
    readonly code: PrecompiledCode,
    options: CompileOptions,
  ) {
    super('', options)
    this.root = adapt(code.obj.root!, options)
    for (const [key, block] of Object.entries(code.obj)) {
      if (key.startsWith('b_')) this.blocks.set(key.slice(2), adapt(block, options))
    }
  }

  /** With no syntax tree, the declarations cannot be picked out. The root runs, and its blocks are skipped. */
  override setupFor(): Renderable {
    return this.root
  }

  protected override entryTo(block: string): Renderable {
    return (context, frame) => context.block(block, frame)
  }
}

function now<T>(steps: Steps<T>): T {
  return runSync(steps, 'a precompiled template', 'Have the loader give its source.')
}

function* waitFor(value: unknown): Steps<unknown> {
  if (value instanceof MacroCall) return markSafe(yield* value.steps)
  return value instanceof Promise ? yield value : value
}

function adapt(render: RenderFunction, options: CompileOptions): Renderable {
  return (context, frame, level) => {
    const isRoot = level === undefined
    const stockFrame = Object.assign(stockFrameOf(frame), { topLevel: isRoot })
    const stockContext = contextFor(context, isRoot && context.fragment !== undefined, level ?? 0)
    const [env, runtime] = [environmentFor(context, options), runtimeFor(context, options)]
    return fromCallback<string>((done) => render(env, stockContext, stockFrame, runtime, done))
  }
}

/** Nunjucks' own frames over the same variables, so that a `set` on either side is seen on the other. */
function stockFrameOf({ parent, isolated, variables }: Frame): object {
  return Object.assign(new (nunjucks().runtime.Frame)(parent && stockFrameOf(parent), isolated), { variables })
}

function contextFor(context: Context, skipsBlocks: boolean, level: number): object {
  const block = (name: string, frame: object, at: number): string =>
    now(context.block(name, new Frame(frame as Frame), at))
  return Object.assign(Object.create(context), {
    getBlock:
      (name: string): RenderFunction =>
      (_env, _context, frame, _runtime, done) =>
        done(null, skipsBlocks ? '' : block(name, frame, 0)),
    getSuper: (_env: object, name: string, _block: object, frame: object, _runtime: object, done: Callback) =>
      done(null, block(name, frame, level + 1)),
  })
}

function environmentFor(context: Context, { env, file, helpers }: CompileOptions): object {
  return Object.assign(Object.create(env), {
    getFilter:
      (name: string) =>
      (...args: unknown[]): unknown => {
        if (!env.asyncFilters.includes(name)) return now(waitFor(filter(context, name, args)))
        const done = args.pop() as Callback
        return done(null, now(callbackFilter(context, name, args)))
      },
    getExtension: (name: string) => extensionFor(env.extensions[name]!),
    getTest:
      (name: string) =>
      (...args: unknown[]) =>
        now(waitFor(test(context, name, args))),
    getTemplate: (name: unknown, _compileNow: boolean, _from: string, optional: boolean, done: Callback) =>
      done(null, templateFor(context, now((helpers.load as Load)(name, file, optional)))),
  })
}

function extensionFor(extension: Dictionary<AnyFunction>): object {
  const callMethod = (method: string, args: unknown[]): unknown => {
    const last = args.at(-1)
    // The callback of an async tag takes an error and a text. A tag's body takes one argument.
    if (typeof last !== 'function' || last.length !== 2) return extension[method]!(...args)
    return last(null, now(fromCallback((done) => extension[method]!(...args.slice(0, -1), done))))
  }
  return new Proxy(extension, {
    get:
      (_target, method: string) =>
      (...args: unknown[]) =>
        callMethod(method, args),
  })
}

/** What precompiled code uses of a template that it includes, imports or extends. */
function templateFor(context: Context, template: CompiledTemplate | undefined): object {
  return {
    render: (_data: Dictionary, frame: Frame, done: Callback) =>
      done(null, template ? now(include(context, new Frame(frame), template)) : ''),
    getExported(...args: unknown[]) {
      const done = args.pop() as Callback
      const frame = args[1] ? new Frame(args[1] as Frame) : undefined
      done(null, now(importFrom(context, frame, template!)))
    },
    rootRenderFunc(_env: object, _context: object, frame: Frame, _runtime: object, done: Callback) {
      context.addTemplate(template!)
      done(null, now(context.root(template!, new Frame(frame))))
    },
  }
}

function runtimeFor(context: Context, { file, helpers }: CompileOptions): object {
  const { print, printRaw } = helpers as Dictionary<AnyFunction>
  return {
    ...nunjucks().runtime,
    suppressValue: (value: unknown, autoescape: boolean) => (autoescape ? print : printRaw)!(now(waitFor(value))),
    contextOrFrameLookup: (_context: object, frame: Frame, name: string) => lookup(context, new Frame(frame), name),
    callWrap: (callee: unknown, name: string, _context: object, args: unknown[]) =>
      now(waitFor(call(context, new Frame(), callee, name, args, { file, line: 1, column: 1 }))),
    // The code keeps only the position of its last call.
    handleError: (error: unknown, lineno: number, colno: number) =>
      locate(error, { file, line: lineno + 1, column: colno + 1 }),
  }
}
