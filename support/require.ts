import { createRequire } from 'node:module'

/** Loads a dependency at the moment it is needed, without waiting and without a trip through the module hooks. */
export const requirePackage: <T>(name: string) => T = createRequire(import.meta.url)

export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined
  return () => (made ??= { value: make() }).value
}
