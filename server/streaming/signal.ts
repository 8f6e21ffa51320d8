import type { RequestState } from '../request/state.js'

/** The controller behind `ctx.signal`, which aborts if the connection closes before the response is complete. */
export function abortControllerOf({ extras, reply: { raw } }: RequestState): AbortController {
  if (extras.abortController) return extras.abortController
  const controller = (extras.abortController = new AbortController())
  const onClose = (): void => {
    if (!raw.writableFinished) controller.abort()
  }
  if (raw.destroyed) onClose()
  else raw.once('close', onClose)
  return controller
}

/** Whether an error only says that `ctx.signal` has aborted, which is no failure. */
export function isAbort({ cachedExtras }: RequestState, error: unknown): boolean {
  return cachedExtras?.abortController?.signal.aborted === true && error instanceof Error && error.name === 'AbortError'
}
