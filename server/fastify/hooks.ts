import type { FastifyReply } from 'fastify'
import { isPromise } from '../../support/awaitable.js'
import { onErrorHooksOf } from '../internals.js'
import { logError } from '../loggers.js'
import type { RequestState } from '../request/state.js'

export type Hook = (this: unknown, ...args: unknown[]) => unknown
export type Done = (error?: unknown, payload?: unknown) => void

/**
 * Runs hooks of either style in turn, as Fastify does. `args` are the request, the reply and any payload, which a hook
 * may replace. With `until`, no hook starts once that reply has been sent.
 */
export function runHooks(hooks: Hook[], self: unknown, args: unknown[], done: Done, until?: FastifyReply): void {
  let index = 0
  const next: Done = (error, payload) => {
    if (payload !== undefined && args.length === 3) args[2] = payload
    if (error || index === hooks.length) return done(error, args[2])
    if (until?.sent) return
    const fail = (thrown: unknown): void => done(thrown || new Error('A hook failed, and gave no error.'))
    try {
      const result = hooks[index++]!.call(self, ...args, next)
      if (isPromise(result)) result.then((value) => next(undefined, value), fail)
    } catch (thrown) {
      fail(thrown)
    }
  }
  next()
}

/**
 * Tells the `onError` hooks what a request failed with, before its error page is sent. They cannot change that. It
 * gives a promise only if one of them is async.
 */
export function runErrorHooks(state: RequestState): Promise<void> | undefined {
  const { request, reply, extras, error: thrown } = state
  if (extras.hasRunErrorHooks) return undefined
  extras.hasRunErrorHooks = true
  // Hooks read the error's properties, and anything can be thrown.
  const error = Object(thrown) === thrown ? thrown : new Error(String(thrown), { cause: thrown })
  let isDone = false
  const finished = new Promise<void>((resolve) => {
    runHooks(onErrorHooksOf(request), request.server, [request, reply, error], (failure) => {
      if (failure) logError(state.log, failure, 'An onError hook failed')
      isDone = true
      resolve()
    })
  })
  return isDone ? undefined : finished
}
