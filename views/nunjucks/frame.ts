import { dictionary, type Dictionary } from '../../support/values.js'

/**
 * A scope of template variables, with the interface that compiled templates expect. Nunjucks' own splits every name at
 * its dots and keeps variables in a slow object, which was a large part of a loop's time.
 */
export class Frame {
  readonly variables: Dictionary = dictionary()
  topLevel = false

  constructor(
    readonly parent?: Frame,
    readonly isolateWrites?: boolean,
  ) {}

  set(name: string, value: unknown, resolveUp?: boolean): void {
    const dot = name.indexOf('.')
    const first = dot === -1 ? name : name.slice(0, dot)
    const { variables } = (resolveUp && this.resolve(first, true)) || this
    if (dot === -1) return void (variables[name] = value)
    const keys = name.split('.')
    const holder = keys.slice(0, -1).reduce((object, key) => (object[key] ||= {}) as Dictionary, variables)
    holder[keys.at(-1)!] = value
  }

  /** Stands in for the seven `set` calls that a compiled loop makes on each turn. */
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

  get(name: string): unknown {
    return this.variables[name] ?? null
  }

  lookup(name: string): unknown {
    const value = this.variables[name]
    return value === undefined ? this.parent?.lookup(name) : value
  }

  resolve(name: string, forWrite?: boolean): Frame | undefined {
    if (this.variables[name] !== undefined) return this
    return forWrite && this.isolateWrites ? undefined : this.parent?.resolve(name)
  }

  push(isolateWrites?: boolean): Frame {
    return new Frame(this, isolateWrites)
  }

  pop(): Frame | undefined {
    return this.parent
  }
}
