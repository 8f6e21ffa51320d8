import { dictionary, type Dictionary } from '../../../support/values.js'

/** The variables of one template, block, macro call or loop while it runs. One that is `undefined` counts as not set. */
export class Frame {
  readonly variables: Dictionary = dictionary()

  constructor(
    readonly parent?: Frame,
    /** A `set` here never changes an outer frame. */
    readonly isolated = false,
    /** Identifies the run of a root or block whose source holds the code that this frame is for. */
    public owner?: object,
    /** Of a macro call: the frame that it was called from. */
    readonly calledFrom?: Frame,
  ) {}

  push(isolated = false): Frame {
    return new Frame(this, isolated, this.owner)
  }

  lookup(name: string): unknown {
    const value = this.variables[name]
    return value === undefined ? this.parent?.lookup(name) : value
  }

  /** Whether the name is a variable, even one with no value, such as a macro's omitted argument. */
  declares(name: string): boolean {
    return isDeclared(name, this)
  }

  /** `{% set %}`: changes the nearest frame that has the variable, or else this one. */
  assign(name: string, value: unknown): void {
    const { variables } = (!this.isolated && frameWith(name, this)) || this
    variables[name] = value
  }

  setLoop(index: number, length: number): void {
    const loop = (this.variables.loop ||= {}) as Dictionary
    loop.index = index + 1
    loop.index0 = index
    loop.revindex = length - index
    loop.revindex0 = length - index - 1
    loop.first = index === 0
    loop.last = index === length - 1
    loop.length = length
  }
}

/** Code that Nunjucks compiled passes its own frames as parents. They have our fields, but not all our methods. */
function isDeclared(name: string, frame: Frame | undefined): boolean {
  return Boolean(frame && (name in frame.variables || isDeclared(name, frame.parent)))
}

function frameWith(name: string, frame: Frame | undefined): Frame | undefined {
  return frame && frame.variables[name] === undefined ? frameWith(name, frame.parent) : frame
}
