/**
 * The types that the shadows are written in. Each does to a type what a template does to a value. `any` and `unknown`
 * become `Open`, so that they do not swallow a union, and what is missing becomes `never`.
 *
 * `Keys` describes a type in string literals, which the compiler prints in an error: `?` for open, `!` for closed, `~`
 * for hidden members, and `=name` for each key.
 */
export const OPERATORS = `/// <reference lib="esnext" />
declare namespace Wayfold {
  interface Open { __wayfoldOpen: true }
  interface Empty { __wayfoldEmpty: true }
  type Nothing = null | undefined | void
  type Value<T> = unknown extends T ? Open : Exclude<T, Nothing>
  type Patterns<K> = K extends string ? ({} extends Record<K, 1> ? K : never) : never
  type HasIndex<T> = [Patterns<keyof T>] extends [never] ? false : true
  type IsOpen<T> = T extends Open ? true : [keyof T & string] extends [never] ? true : HasIndex<T>

  type Primitive = string | number | bigint | boolean | symbol
  type Binary = ArrayBuffer | ArrayBufferView | { pipe: Function } | { getReader: Function } | { arrayBuffer: Function }
  type Data<T> = unknown extends T ? Open
    : T extends Nothing ? Empty
    : T extends Primitive | Binary | readonly unknown[] ? never
    // A result of ctx has only private members.
    : [keyof T] extends [never] ? ({} extends T ? Open : never)
    : T extends Error ? ('stack' extends keyof T ? never : T)
    : T
  type Returns<F> = F extends { (...a: any): infer A; (...a: any): infer B; (...a: any): infer C; (...a: any): infer D }
    ? A | B | C | D : unknown
  type Returned<F> = unknown extends F ? Open : Data<Awaited<Returns<F>>>

  type Member<T, K> = T extends unknown ? (K extends keyof T ? Value<T[K]> : IsOpen<T> extends true ? Open : never) : never
  type Values<T> = T extends Open ? Open : [keyof T] extends [never] ? Open : Value<T[keyof T]>
  type Index<T, N extends number = number> = T extends ArrayLike<infer U>
    ? (\`\${N}\` extends keyof T ? Value<T[\`\${N}\`]> : Value<U>)
    : Values<T>
  type Item<T> = T extends Iterable<infer U> ? Value<U> : T extends ArrayLike<infer U> ? Value<U> : Open
  type Entry<T, N extends number> = T extends Iterable<infer U> ? Index<Value<U>, N> : N extends 0 ? string : Values<T>
  type Call<T> = T extends unknown ? Value<Awaited<Returns<T>>> : never
  type List<T> = T extends readonly (infer U)[] ? U[] : Open
  type Batches<T> = T extends readonly (infer U)[] ? U[][] : Open
  type Groups<T> = T extends readonly (infer U)[] ? Record<string, U[]> : Open
  type Pairs<T> = T extends unknown ? [string, Values<T>][] : never

  type Hidden<T> = T extends Primitive | readonly unknown[] ? never : Pick<T, keyof T> extends T ? never : '~'
  type Keys<T> = T extends Empty ? '!' : IsOpen<T> extends true ? '?' : '!' | Hidden<T> | \`=\${keyof T & string}\`

  // The compiler drops an index signature when it is spread, so this leaves a mark in its place.
  type Spread<T> = T extends object ? (HasIndex<T> extends true ? T & Open : [keyof T] extends [never] ? Open : T) : T
  function spread<T>(value: T): unknown extends T ? any : Spread<T>
}
`
