import type * as Cookie from 'cookie'
import { normalHostname } from '../../conventions/router/hosts.js'
import { once, requirePackage } from '../../support/require.js'
import type { CookieOptions } from '../api/context.js'
import type { RequestContext } from './context.js'

// @fastify/cookie would add hooks to every request. Where an app registers it, as for signing, its methods are used.
interface WithPlugin {
  cookies?: Record<string, string | undefined> | null
  setCookie?: (name: string, value: string, options: CookieOptions) => void
}

const library = once(() => requirePackage<typeof Cookie>('cookie'))

export function readCookies({ request }: RequestContext): Record<string, string | undefined> {
  return (request as WithPlugin).cookies ?? library().parse(request.headers.cookie ?? '')
}

/** Behind a proxy that is not trusted the scheme cannot be seen, but `APP_URL` says it for the app's own hosts. */
function isHttps({ request, snapshot }: RequestContext): boolean {
  if (request.protocol === 'https') return true
  const { protocol, hostname } = snapshot.address.origin
  return protocol === 'https:' && `.${normalHostname(request.host)}`.endsWith(`.${hostname}`)
}

export function writeCookie(ctx: RequestContext, name: string, value: string, given: CookieOptions = {}): void {
  const { httpOnly = true, sameSite = 'lax', path = '/', secure = isHttps(ctx) } = given
  const options: CookieOptions = { ...given, httpOnly, sameSite, path, secure }
  const plugin = ctx.rawReply as WithPlugin
  if (plugin.setCookie) {
    plugin.setCookie(name, String(value), options)
  } else if (options.signed) {
    throw new Error(`To sign the cookie "${name}", register @fastify/cookie with a secret in the config's setup().`)
  } else {
    ctx.rawReply.header('set-cookie', library().serialize(name, String(value), options))
  }
}
