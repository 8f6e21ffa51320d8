// The compiler's reading of a pattern, which must agree with conventions/patterns/parse.ts.
// Parameters are held as a union, 'id' | 'page?', or as `string` where they are known only at run time.
import type { IsDynamic } from './helpers.js'

type Characters<Text, Found = never> = Text extends `${infer First}${infer Rest}`
  ? Characters<Rest, Found | First>
  : Found

type EndOfName = Characters<' !"#%&\'()*+,-./:;<=>?@[\\]^`{|}~'>

type TakeName<Text, Name extends string = ''> = Text extends `${infer First}${infer Rest}`
  ? First extends EndOfName
    ? [Name, Text]
    : TakeName<Rest, `${Name}${First}`>
  : [Name, '']

/** A nesting is counted by the length of a list. */
type Deeper<Depth extends unknown[]> = [...Depth, unknown]
type Shallower<Depth extends unknown[]> = Depth extends [unknown, ...infer Rest] ? Rest : []

type AfterOne<Text> = Text extends `${string}${infer Rest}` ? Rest : ''

type AfterClass<Text> = Text extends `${infer First}${infer Rest}`
  ? First extends ']'
    ? Rest
    : AfterClass<First extends '\\' ? AfterOne<Rest> : Rest>
  : ''

/** Skips a constraint, whose own brackets and colons mean nothing to the pattern. */
type AfterBraces<Text, Depth extends unknown[] = []> = Text extends `${infer First}${infer Rest}`
  ? First extends '}'
    ? Depth extends []
      ? Rest
      : AfterBraces<Rest, Shallower<Depth>>
    : First extends '{'
      ? AfterBraces<Rest, Deeper<Depth>>
      : AfterBraces<First extends '\\' ? AfterOne<Rest> : First extends '[' ? AfterClass<Rest> : Rest, Depth>
  : ''

type Marked<Name extends string, After, Sections> = Name extends ''
  ? never
  : After extends `?${string}`
    ? `${Name}?`
    : Sections extends []
      ? Name
      : `${Name}?`

type Scan<Text, Sections extends unknown[] = [], Found = never> = Text extends `${infer First}${infer Rest}`
  ? First extends ':' | '*' | '{'
    ? TakeName<Rest> extends [infer Name extends string, infer After]
      ? (First extends '{' ? AfterBraces<After> : After) extends infer Next
        ? Scan<Next, Sections, Found | Marked<Name, Next, Sections>>
        : never
      : never
    : Scan<
        First extends '\\' ? AfterOne<Rest> : Rest,
        First extends '[' ? Deeper<Sections> : First extends ']' ? Shallower<Sections> : Sections,
        Found
      >
  : Found

/** The parameters of a pattern, a prefix or a subdomain. */
export type ParametersIn<Pattern> = Pattern extends string
  ? IsDynamic<Pattern> extends true
    ? string
    : Pattern extends `${string}${':' | '*' | '{'}${string}`
      ? Scan<Pattern>
      : never
  : never

type OptionalNames<Found> = Found extends `${infer Name}?` ? Name : never
type Flat<Parts> = { [Name in keyof Parts]: Parts[Name] } & {}

/** `ctx.params` for these parameters. */
export type ParamsOf<Found> = string extends Found
  ? Record<string, string>
  : Flat<Record<Exclude<Found & string, `${string}?`>, string> & Partial<Record<OptionalNames<Found>, string>>>
