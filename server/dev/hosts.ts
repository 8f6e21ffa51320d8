import type { IncomingMessage } from 'node:http'
import { isIP } from 'node:net'
import { normalHostname } from '../../conventions/table/hosts.js'
import type { Settings } from '../config/settings.js'

// Another site can point a name of its own at 127.0.0.1, and would then read source lines from the error pages.

export function isAllowedHost(header: string | undefined, { url, allowedHosts }: Settings): boolean {
  if (header === undefined) return true
  const hostname = normalHostname(header)
  if (isIP(hostname.replace(/^\[|\]$/g, ''))) return true
  const own = ['localhost', ...(url ? [new URL(url).hostname] : [])]
  const listed = allowedHosts.map((host) => normalHostname(host).replace(/^\*?\./, ''))
  return (
    /^[\w.-]+$/.test(hostname) && [...own, ...listed].some((base) => hostname === base || hostname.endsWith(`.${base}`))
  )
}

/** A page may open the reload socket only on its own host, or on that of the proxy which it is behind. */
export function isOwnOrigin(
  { headers: { origin, host = '' } }: IncomingMessage,
  { url, allowedHosts }: Settings,
): boolean {
  if (origin === undefined) return true
  if (!URL.canParse(origin)) return false
  const page = new URL(origin)
  return (
    page.host === host.toLowerCase() ||
    (url !== undefined && page.origin === new URL(url).origin) ||
    allowedHosts.includes(page.hostname)
  )
}
