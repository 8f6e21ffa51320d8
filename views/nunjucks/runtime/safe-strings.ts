import { nunjucks } from '../library.js'

export function markSafe(text: string): object {
  return new (nunjucks().runtime.SafeString)(text)
}

/** Judged by shape, since an app's own copy of Nunjucks has another `SafeString` class. Parsed JSON cannot pass. */
export function isSafe(value: unknown): value is { val: string } {
  return value instanceof String && typeof (value as { val?: unknown }).val === 'string'
}
