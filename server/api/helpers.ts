// The types of a definition take `Given`: the type of what the app wrote in that place. It is `unknown` where that
// holds nothing but functions, which the compiler leaves out until it has types for their parameters.

/** What was written under one key. */
export type Field<Input, Key> = unknown extends Input
  ? unknown
  : Input extends unknown
    ? Key extends keyof Input
      ? Input[Key]
      : never
    : never

/** Whether a string is known only at run time, as one from JSON is. */
export type IsDynamic<Input> = unknown extends Input
  ? true
  : true extends (Input extends string ? (Record<never, never> extends Record<Input, true> ? true : false) : false)
    ? true
    : false

/** One of `Known` where it is written out, and any string where it is not. */
export type Choice<Input, Known> = IsDynamic<Input> extends true ? Known | string : Known

/** A value whose shape only the app knows. With `unknown`, every ordinary use of it would need a cast. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Untyped = any

/** Its constructor may take anything, since the config's `create` can build it. */
export type Class<Instance = Untyped> = new (...args: Untyped[]) => Instance
