import type { App } from './app.js'
import type { Context } from './context.js'
import type { Untyped } from './helpers.js'

// Each event lists the others' members as absent, so that a listener for several can take them apart.
type OfApp = { app: App; ctx?: undefined; error?: undefined }
type OfRequest = { ctx: Context; app?: undefined; files?: undefined }

export type AppEvent =
  | (OfApp & { name: 'app.ready' | 'app.close'; files?: undefined })
  | (OfApp & { name: 'app.reload'; files: string[] })
  | (OfRequest & { name: 'request.matched' | 'request.missed'; error?: undefined })
  | (OfRequest & { name: 'request.failed'; error: Untyped })

export type Listener<Event = AppEvent> = (event: Event) => unknown

type Wildcard = '*' | '?' | `[${string}]`
type EventPattern = AppEvent['name'] | `${'app' | 'request'}.${Wildcard}` | `${Wildcard}${string}`

type NamesMatching<Pattern> = Pattern extends AppEvent['name']
  ? Pattern
  : Pattern extends `${infer Group extends 'app' | 'request'}.${string}`
    ? Extract<AppEvent['name'], `${Group}.${string}`>
    : AppEvent['name']

export type Listeners = { [Pattern in EventPattern]?: Listener<AppEvent & { name: NamesMatching<Pattern> }> }
