type IsSame<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false

/** `same<Wanted>()(value)` compiles only if the value has exactly that type, so `any` cannot pass for it. */
export declare function same<Wanted>(): <Actual>(
  value: Actual,
  ...mismatch: IsSame<Actual, Wanted> extends true ? [] : [never]
) => void
