import { getOrMake } from '../../../support/values.js'
import { TemplateError, type TemplateLocation } from '../../template-error.js'
import type { Environment } from '../library.js'
import type { Node } from '../syntax/nodes.js'
import { locationOf } from '../syntax/tree.js'

/** What all the code that is generated for one template shares. */
export interface Module {
  file: string
  env: Environment
  /** The generated code keeps an index into this list in `at`, to say where an error happened. */
  locations: TemplateLocation[]
  /** The source of the generator functions. */
  functions: string[]
  nameCount: number
  /** The look-ups whose values are printed. It is kept only if missing names are to be reported. */
  printed?: Set<Node>
  /** Expressions can hold statements. Passing this in keeps the two from importing each other. */
  statement(node: Node, scope: Scope): string
}

/** A string as JavaScript source. All text from a template enters the generated code through this. */
export const quote: (text: string) => string = JSON.stringify

/**
 * Where code is being generated. A name that is bound here, by a loop, a macro's signature or an import, is read
 * directly. Any other is looked up while rendering, since an included file or a layout may have set it.
 */
export class Scope {
  /** The JavaScript variable that holds the current `Frame`. */
  frame = 'frame'
  /** The variables that the current JavaScript function declares. */
  variables: string[] = []
  /** The JavaScript object that holds the bound names of the current function. */
  bindings = ''
  /** The JavaScript variables that a function for a macro or a tag's body needs from the code around it. */
  shared: string[] = []
  /** A `set` here also changes the context, and is exported. */
  isTopLevel = false
  /** A macro or import here goes into the frame, and not into the context. */
  isNested = false
  /** The code belongs to a block, and not to the template's root. */
  isInBlock = false
  #names = new Map<string, string>()
  #parent?: Scope

  constructor(readonly module: Module) {}

  /** A scope inside this one. */
  child(changes: Partial<Scope> = {}): Scope {
    const child = this.detached(changes)
    child.#parent = this
    return child
  }

  /** A scope that sees none of this one's names. */
  detached(changes: Partial<Scope>): Scope {
    return Object.assign(new Scope(this.module), this, changes)
  }

  /** Declares a JavaScript variable in the current function. */
  variable(hint: string): string {
    const variable = this.#uniqueName(hint)
    this.variables.push(variable)
    return variable
  }

  /** Binds a template's name to a property of `bindings`, which the bodies of tags can change too. */
  bind(name: string): string {
    return getOrMake(this.#names, name, () => this.variable(`${this.bindings}.name`))
  }

  boundVariable(name: string): string | undefined {
    return this.#names.get(name) ?? this.#parent?.boundVariable(name)
  }

  /** Code that makes `node` the one to blame for an error. As a call's last argument, it runs just before the call. */
  at(node: Node, via?: TemplateLocation['via']): string {
    const location = { ...locationOf(node, this.module.file), ...(via && { via }) }
    return `at = ${this.module.locations.push(location) - 1}`
  }

  /** The name that `node` must be. */
  nameOf(node: Node, role: string): string {
    if (node.typename === 'Symbol' || (node.typename === 'Literal' && typeof node.value === 'string')) {
      return node.value as string
    }
    throw this.error(`${role} must be a plain name.`, node)
  }

  error(message: string, node: Node): TemplateError {
    return new TemplateError(message, locationOf(node, this.module.file))
  }

  /**
   * Adds a generator function to the module, and gives the code that refers to it from here. It returns the text that
   * its body adds to `out`. `t` and `o` hold values for a moment within one expression.
   *
   * V8 is slow to create a generator function, so none is nested in another. It gets what it shares as arguments.
   */
  generator(node: Node, parameters: string[], build: (scope: Scope) => string): string {
    const name = this.#uniqueName('render')
    const bindings = this.#uniqueName('bindings')
    const shared = [...this.shared, this.frame].filter((one) => !parameters.includes(one))
    const scope = this.child({ variables: [], bindings, shared: [...this.shared, bindings] })
    const body = build(scope)
    const locals = scope.variables.filter((variable) => !variable.startsWith(`${bindings}.`))
    const all = [...shared, ...parameters].join(', ')
    this.module.functions.push(`function* ${name}(${all}) {
let ${[`out = ''`, this.at(node), 't', 'o', `${bindings} = {}`, ...locals].join(', ')};
try {
${body}
return out;
} catch (error) { throw locate(error, locations[at]); }
}`)
    return shared.length > 0 ? `(${parameters.join(', ')}) => ${name}(${all})` : name
  }

  /** A generator for the body of a tag, which runs in the current frame. */
  body(node: Node): string {
    return this.generator(node, [], (scope) => this.module.statement(node, scope))
  }

  #uniqueName(hint: string): string {
    return `${hint}_${++this.module.nameCount}`
  }
}
