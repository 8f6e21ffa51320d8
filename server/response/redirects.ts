import { normalHostname, subdomainOf } from '../../conventions/router/hosts.js'
import { encodeComponent } from '../../conventions/router/urls/query.js'
import { show } from '../../support/values.js'
import type { RequestState } from '../request/state.js'
import { HttpError } from './http-error.js'
import { RedirectResult } from './results.js'

/** Encodes what a URL cannot hold. That includes the backslash and the tab, with which browsers read `/\host` as `//host`. */
export function encodeLocation(to: string): string {
  return to.replace(/%(?![\da-f]{2})|[^\x21-\x7e]+|["<>\\^`{|}]/giu, encodeComponent)
}

function isOwnHost({ request, snapshot }: RequestState, { protocol, hostname, host }: URL): boolean {
  if (protocol !== 'http:' && protocol !== 'https:') return false
  const base = snapshot.address.origin.hostname
  const name = normalHostname(hostname)
  if (name === base || host === request.host.toLowerCase()) return true
  const label = name.endsWith(`.${base}`) ? subdomainOf(name, base) : undefined
  return label === 'www' || snapshot.table.hosts.choose(label).label !== undefined
}

function leavesSite(state: RequestState, location: string): boolean {
  const url = location.startsWith('//') ? `http:${location}` : location
  const isAbsolute = /^[a-z][a-z\d+.-]*:/i.test(url)
  return isAbsolute && !(URL.canParse(url) && isOwnHost(state, new URL(url)))
}

export function createRedirect(
  state: RequestState,
  to: unknown,
  status: number | undefined,
  external: boolean,
): RedirectResult {
  if (status !== undefined && !(Number.isInteger(status) && status >= 300 && status <= 399)) {
    throw new RangeError(`A redirect needs a status from 300 to 399, not ${show(status)}.`)
  }
  // The target often comes from the query, where it can be absent or given twice.
  const isPlace = (typeof to === 'string' && to !== '') || to instanceof URL
  if (!isPlace) throw new HttpError(400, 'There is no place to redirect to.')
  const location = encodeLocation(String(to))
  if (!external && leavesSite(state, location)) {
    const cause = new Error('Pass { external: true } to allow that.')
    throw new HttpError(400, 'This redirect would leave the site.', { cause })
  }
  return new RedirectResult(location, status)
}
