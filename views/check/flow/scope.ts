import type { Views } from '../../views.js'
import type { ParsedTemplate } from '../templates.js'
import type { Value } from './values.js'

/** One way in which a template gets rendered. */
export interface Rendering {
  views: Views
  file: string
  /** The one block to render. */
  block?: string
  data: Value
  /** The request's names. One that is `undefined` may be hidden by a key of the data. */
  request: Map<string, Value | undefined>
}

/** The names that tags have given values. */
export class Variables {
  readonly own = new Map<string, Value>()

  constructor(
    private readonly parent?: Variables,
    /** A `set` of a name that is not its own goes to the parent. */
    private readonly isLoop = false,
  ) {}

  get(name: string): Value | undefined {
    return this.own.get(name) ?? this.parent?.get(name)
  }

  set(name: string, value: Value): void {
    if (this.isLoop && !this.own.has(name)) this.parent!.set(name, value)
    else this.own.set(name, value)
  }

  names(): string[] {
    return [...this.own.keys(), ...(this.parent?.names() ?? [])]
  }
}

/** All that is known at one place in a template, in one rendering. */
export interface Scope {
  rendering: Rendering
  template: ParsedTemplate
  /** The template that is rendered or included, then its layouts. */
  chain: ParsedTemplate[]
  data: Value
  variables: Variables
  /** The enclosing block, for `super()`. */
  block?: string
  /** The look-ups that the enclosing conditions tested, as they are spelt. */
  tested: readonly string[]
  /** The code here may be skipped, so a `set` may leave the older value. */
  isConditional: boolean
  /** A top-level name may well be absent here, as in a layout, which serves many pages. */
  hasOptionalNames: boolean
  /** The code is followed only for the names that it declares. */
  isSilent: boolean
}
