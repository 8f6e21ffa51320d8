import type * as Cookie from 'cookie'
import { normalHostname } from '../../conventions/table/hosts.js'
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
function isHttps({ request, site }: RequestContext): boolean {
  const { protocol, hostname } = site.address.origin
  return (
    request.protocol === 'https' ||
    (protocol === 'https:' && `.${normalHostname(request.host)}`.endsWith(`.${hostname}`))
  )
}

export function writeCookie(ctx: RequestContext, name: string, value: string, given: CookieOptions = {}): void {
  const options: CookieOptions = { httpOnly: true, sameSite: 'lax', path: '/', secure: isHttps(ctx), ...given }
  const plugin = ctx.rawReply as WithPlugin
  if (plugin.setCookie) return void plugin.setCookie(name, String(value), options)
  if (options.signed)
    throw new Error(`To sign the cookie "${name}", register @fastify/cookie with a secret in the config's setup().`)
  ctx.rawReply.header('set-cookie', library().serialize(name, String(value), options))
}
