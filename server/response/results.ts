import { types } from 'node:util'
import type { Dictionary } from '../../support/values.js'

/** What `ctx.text()`, `ctx.view()` and the like make. It does nothing until it is returned. */
export abstract class Result {
  declare private readonly isResult: true
}

export class TextResult extends Result {
  constructor(
    readonly contentType: string,
    readonly text: string,
  ) {
    super()
  }
}

export class JsonResult extends Result {
  constructor(readonly value: unknown) {
    super()
  }
}

export class ViewResult extends Result {
  readonly #print: () => string

  constructor(
    readonly name: string,
    readonly data: Dictionary,
    print: () => string,
  ) {
    super()
    this.#print = print
  }

  /** In another template's data, it prints as a nested view. */
  override toString(): string {
    return this.#print()
  }
}

export class FileResult extends Result {
  constructor(
    readonly folder: string,
    readonly name: unknown,
    readonly download: boolean | string,
    /** The app wrote the whole path itself, so a dot file or a link is meant. */
    readonly trusted = false,
  ) {
    super()
  }
}

export class RedirectResult extends Result {
  constructor(
    readonly location: string,
    readonly status: number | undefined,
  ) {
    super()
  }
}

export class ForwardResult extends Result {
  constructor(
    readonly name: string,
    readonly params: Dictionary,
  ) {
    super()
  }
}

/** `ctx.output` for a WebSocket action, which is called once the connection has been upgraded. */
export class UpgradeOutput {
  constructor(readonly upgrade: () => void) {}
}

/** No body, and the status that is set, or else 204. */
export class EmptyResult extends Result {}

/** Looks at the tag, since touching the global `Response` would load all of `fetch`. */
export function isResponse(value: unknown): value is Response {
  return (value as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag] === 'Response'
}

export function isResultOrResponse(value: unknown): boolean {
  return value instanceof Result || isResponse(value)
}

/** Bytes or a stream, which are sent as they are. */
export function isBinary(value: object): boolean {
  const { pipe, getReader, arrayBuffer } = value as Dictionary
  return (
    typeof pipe === 'function' ||
    typeof getReader === 'function' ||
    typeof arrayBuffer === 'function' ||
    ArrayBuffer.isView(value) ||
    value instanceof ArrayBuffer ||
    isGenerator(value)
  )
}

export type AnyGenerator = Generator | AsyncGenerator

/** It is sent as a stream. Other iterables, such as a page of records, may have JSON of their own. */
export function isGenerator(value: unknown): value is AnyGenerator {
  return types.isGeneratorObject(value)
}

/** An array or an object literal. One with the methods of a stream is for `isBinary`. */
export function isPlainData(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false
  if (Array.isArray(value)) return true
  const { constructor, pipe, getReader, arrayBuffer } = value as Dictionary
  return (
    (constructor as unknown) === Object && pipe === undefined && getReader === undefined && arrayBuffer === undefined
  )
}
