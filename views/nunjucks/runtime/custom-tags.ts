import type { Callback } from '../library.js'
import type { Context } from './context.js'
import { fromCallback, run, runSync, type Steps } from './steps.js'

interface CustomTag {
  name: string
  method: string
  /** It is a `CallExtensionAsync`, and gives its text to a callback. */
  isAsync: boolean
}

type Body = () => Steps

const SYNC_FIX = 'Move it out of the tag, or have the tag wait with body(callback).'

/** Calls an extension's method with the tag's arguments, then a function for each of its bodies. */
export function customTag(context: Context, tag: CustomTag, args: unknown[], bodies: (Body | null)[]): Steps<unknown> {
  return fromCallback((done) => {
    let hasReturned = false
    let hasWaited = false

    const render = (body: Body, callback?: Callback<string>): string | undefined => {
      const text = callback ? run(body()) : runSync(body(), "a custom tag's body()", SYNC_FIX)
      if (typeof text === 'string') {
        callback?.(null, text)
        return text
      }
      hasWaited = true
      text.then((value) => callback!(null, value), callback).catch(done)
      return undefined
    }
    const guarded = (body: Body) => (callback?: Callback<string>) => {
      try {
        return render(body, callback)
      } catch (error) {
        if (!tag.isAsync || !hasReturned) throw error
        // Thrown from the tag's timer or callback, it would end the process.
        done(error)
        return ''
      }
    }

    const extension = context.env.extensions[tag.name]
    if (!extension?.[tag.method]) throw new Error(`The extension "${tag.name}" has no method "${tag.method}".`)
    const contents = bodies.map((body) => body && guarded(body))
    const result = extension[tag.method]!(context, ...args, ...contents, ...(tag.isAsync ? [done] : []))
    hasReturned = true
    if (tag.isAsync) return result
    if (hasWaited && !(result instanceof Promise)) {
      throw new Error('This tag returned before its body was rendered. Return a promise, or use CallExtensionAsync.')
    }
    return done(null, result)
  })
}
