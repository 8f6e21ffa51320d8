import type { IncomingMessage } from 'node:http'
import { isIP } from 'node:net'
import { normalHostname } from '../../conventions/router/hosts.js'
import type { Settings } from '../app/config/settings.js'

/** Stops DNS rebinding: a site that points its own name at 127.0.0.1 could read source lines from the error pages. */
export function isAllowedHost(header: string | undefined, { url, allowedHosts }: Settings): boolean {
  if (header === undefined) return true
  const hostname = normalHostname(header)
  if (isIP(hostname.replace(/^\[(.*)\]$/, '$1'))) return true
  const entries = ['.localhost', ...(url ? [`.${new URL(url).hostname}`] : []), ...allowedHosts]
  return /^[\w.-]+$/.test(hostname) && entries.some((entry) => covers(normalHostname(entry), hostname))
}

/** An entry is one host, or with `.` or `*.` before it, that host and its subdomains. */
function covers(entry: string, hostname: string): boolean {
  const base = entry.replace(/^\*?\./, '')
  return hostname === base || (base !== entry && hostname.endsWith(`.${base}`))
}

/** A page may open the reload socket only on its own host, or on that of the proxy which it is behind. */
export function isOwnOrigin({ headers }: IncomingMessage, { url, allowedHosts }: Settings): boolean {
  const { origin, host = '' } = headers
  if (origin === undefined) return true
  if (!URL.canParse(origin)) return false
  const page = new URL(origin)
  if (page.host === host.toLowerCase()) return true
  if (url !== undefined && page.origin === new URL(url).origin) return true
  // A page on another port belongs to another program, even if its host is allowed.
  return page.port === '' && allowedHosts.map(normalHostname).includes(page.hostname)
}
