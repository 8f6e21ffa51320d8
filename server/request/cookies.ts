import type * as Cookie from 'cookie'
import { normalHostname } from '../../conventions/router/hosts.js'
import { once, requirePackage } from '../../support/require.js'
import type { CookieOptions } from '../api/context.js'
import type { RequestState } from './state.js'

// @fastify/cookie would add hooks to every request. Where an app registers it, as for signing, its methods are used.
interface WithPlugin {
  cookies?: Record<string, string | undefined> | null
  setCookie?: (name: string, value: string, options: CookieOptions) => void
}

const library = once(() => requirePackage<typeof Cookie>('cookie'))

export function readCookies({ request }: RequestState): Record<string, string | undefined> {
  return (request as WithPlugin).cookies ?? library().parse(request.headers.cookie ?? '')
}

/** Behind a proxy that is not trusted the scheme cannot be seen, but `APP_URL` says it for the app's own hosts. */
function isHttps({ request, snapshot }: RequestState): boolean {
  if (request.protocol === 'https') return true
  const { protocol, hostname } = snapshot.address.origin
  return protocol === 'https:' && `.${normalHostname(request.host)}`.endsWith(`.${hostname}`)
}

export function writeCookie(state: RequestState, name: string, value: string, own: CookieOptions = {}): void {
  const { httpOnly = true, sameSite = 'lax', path = '/', secure = isHttps(state) } = own
  const options: CookieOptions = { ...own, httpOnly, sameSite, path, secure }
  const plugin = state.reply as WithPlugin
  if (plugin.setCookie) {
    plugin.setCookie(name, String(value), options)
  } else if (options.signed) {
    throw new Error(`To sign the cookie "${name}", register @fastify/cookie with a secret in the config's setup().`)
  } else {
    state.reply.header('set-cookie', library().serialize(name, String(value), options))
  }
}
