// Types for the syntax tree that Nunjucks' parser makes.

type Binary = { left: Node; right: Node }
type Unary = { target: Node }
type List = { children: Node[] }
type Pairs = { children: NodeOf<'Pair'>[] }
type Name = NodeOf<'Symbol'>
type Branches = { cond: Node; body: Node; else_: Node | null }
type Loop = { name: Name | NodeOf<'Array'>; arr: Node; body: Node; else_: Node | null }
type Macro = { name: Name; args: NodeOf<'NodeList'>; body: Node }
type CustomTag = {
  extName: string
  /** The extension's method to call. */
  prop: string
  args: NodeOf<'NodeList'>
  contentArgs: (Node | null)[]
  autoescape?: boolean
}

interface Fields {
  Root: List
  NodeList: List
  /** `{{ … }}` or plain text. A `call` or `filter` tag becomes one too. */
  Output: List
  TemplateData: { value: string }
  If: Branches
  IfAsync: Branches
  Switch: { expr: Node; cases: NodeOf<'Case'>[]; default: Node | null }
  Case: { cond: Node; body: NodeOf<'NodeList'> }
  For: Loop
  AsyncEach: Loop
  AsyncAll: Loop
  /** It has either a `value` or a `body`. */
  Set: { targets: Node[]; value: Node | null; body?: NodeOf<'Capture'> }
  Macro: Macro
  Block: { name: Name; body: Node }
  Extends: { template: Node }
  Include: { template: Node; ignoreMissing: boolean | null }
  Import: { template: Node; target: Node; withContext: boolean | null }
  FromImport: { template: Node; names: NodeOf<'NodeList'>; withContext: boolean | null }
  CallExtension: CustomTag
  CallExtensionAsync: CustomTag

  Literal: { value: string | number | boolean | RegExp | null }
  Symbol: { value: string }
  Group: List
  Array: List
  Dict: Pairs
  KeywordArgs: Pairs
  Pair: { key: Node; value: Node }
  /** `target.val` or `target[val]`. */
  LookupVal: { target: Node; val: Node }
  /** Only with Jinja compatibility. */
  Slice: { start: Node; stop: Node; step: Node }
  FunCall: { name: Node; args: NodeOf<'NodeList'> }
  /** Its input is the first of `args`. */
  Filter: { name: Name; args: NodeOf<'NodeList'> }
  /** The body of a `call` tag, passed as the keyword argument `caller`. */
  Caller: Macro
  /** The text of the body of a `set` or `filter` tag. */
  Capture: { body: Node }
  InlineIf: Branches
  Compare: { expr: Node; ops: NodeOf<'CompareOperand'>[] }
  CompareOperand: { type: string; expr: Node }
  Is: Binary
  In: Binary
  Or: Binary
  And: Binary
  Concat: Binary
  Add: Binary
  Sub: Binary
  Mul: Binary
  Div: Binary
  FloorDiv: Binary
  Mod: Binary
  Pow: Binary
  Not: Unary
  Neg: Unary
  Pos: Unary
}

export type NodeType = keyof Fields

interface BaseNode<Type> {
  typename: Type
  /** Both count from 0. */
  lineno: number
  colno: number
  findAll(type: new () => Node): Node[]
}

export type NodeOf<Type extends NodeType> = { [T in Type]: BaseNode<T> & Fields[T] }[Type]
export type Node = NodeOf<NodeType>
