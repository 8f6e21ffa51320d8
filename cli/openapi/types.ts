// Questions about a type that the checker has no single method for.
import type { Checker, Type, TypeSymbol } from './checker.js'

const BUILT_IN_FILE = /\/lib(\.[\w.]+)?\.d\.ts$|\/(@types\/node|undici-types)\//
/** A promise can be declared to give itself. */
const MAX_AWAITS = 8

/** The types of a union, or else the type alone. A type parameter stands for its constraint. */
export function alternativesOf(checker: Checker, type: Type): readonly Type[] {
  const { TypeFlags, api } = checker
  const known = (type.flags & TypeFlags.InstantiableNonPrimitive && api.getBaseConstraintOfType(type)) || type
  if (known.flags & TypeFlags.Never) return []
  return known.flags & TypeFlags.Union ? checker.membersOf(known) : [known]
}

export function isObjectType({ TypeFlags }: Checker, type: Type): boolean {
  return (type.flags & (TypeFlags.Object | TypeFlags.Intersection)) !== 0
}

export function signatureOf(
  { api, SignatureKind }: Checker,
  type: Type,
): ReturnType<Type['getCallSignatures']>[0] | undefined {
  return api.getSignaturesOfType(type, SignatureKind.Call)[0]
}

export function methodOf(checker: Checker, type: Type, name: string): ReturnType<typeof signatureOf> {
  const property = isObjectType(checker, type) ? checker.api.getPropertyOfType(type, name) : undefined
  return property && signatureOf(checker, checker.api.getTypeOfSymbol(property))
}

/** The types that `await` can give. Besides promises, that takes any `then`, such as that of a query builder. */
export function awaitedTypes(checker: Checker, type: Type, depth = 0): Type[] {
  const { api } = checker
  const firstParameter = (signature: ReturnType<typeof signatureOf>): Type | undefined => {
    const [parameter] = signature?.getParameters() ?? []
    return parameter && api.getTypeOfSymbol(parameter)
  }
  return alternativesOf(checker, type).flatMap((one) => {
    const callback = depth < MAX_AWAITS ? firstParameter(methodOf(checker, one, 'then')) : undefined
    const value = callback && firstParameter(signatureOf(checker, api.getNonNullableType(callback)))
    return value ? awaitedTypes(checker, value, depth + 1) : [one]
  })
}

/** Whether JavaScript or Node declares it. The app may have a `File` or a `Map` of its own. */
export function isBuiltIn(checker: Checker, symbol: TypeSymbol): boolean {
  return checker.filesOf(symbol).some((file) => BUILT_IN_FILE.test(file))
}
