/** A value whose shape only the app knows. With `unknown`, every ordinary use of it would need a cast. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Untyped = any

/** Its constructor may take anything, since the config's `create` can build it. */
export type Class<Instance = Untyped> = new (...args: Untyped[]) => Instance
