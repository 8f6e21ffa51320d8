import { normalHostname, subdomainOf } from '../../conventions/table/hosts.js'
import { encodeComponent } from '../../conventions/urls/build.js'
import { show } from '../../support/values.js'
import { HttpError } from '../http-error.js'
import type { RequestContext } from './context.js'
import { RedirectResult } from './results.js'

/** Encodes what a URL cannot hold. That includes the backslash and the tab, with which browsers read `/\host` as `//host`. */
export function encodeLocation(to: string): string {
  return to.replace(/%(?![\da-f]{2})|[^\x21-\x7e]+|["<>\\^`{|}]/giu, encodeComponent)
}

function isOwnHost({ request, site }: RequestContext, { protocol, hostname, host }: URL): boolean {
  if (protocol !== 'http:' && protocol !== 'https:') return false
  const base = site.address.origin.hostname
  const name = normalHostname(hostname)
  if (name === base || host === request.host.toLowerCase()) return true
  const label = name.endsWith(`.${base}`) ? subdomainOf(name, base) : undefined
  return label === 'www' || site.table.hosts.choose(label).label !== undefined
}

export function createRedirect(
  ctx: RequestContext,
  to: unknown,
  status: number | undefined,
  external: boolean,
): RedirectResult {
  if (status !== undefined && !(Number.isInteger(status) && status >= 300 && status <= 399)) {
    throw new RangeError(`A redirect needs a status from 300 to 399, not ${show(status)}.`)
  }
  // The target often comes from the query, where it can be absent or given twice.
  if ((typeof to !== 'string' && !(to instanceof URL)) || to === '')
    throw new HttpError(400, 'There is no place to redirect to.')
  const location = encodeLocation(String(to))
  const absolute = location.startsWith('//') ? `http:${location}` : /^[a-z][a-z\d+.-]*:/i.test(location) && location
  if (absolute && !external && !(URL.canParse(absolute) && isOwnHost(ctx, new URL(absolute)))) {
    throw new HttpError(400, 'This redirect would leave the site.', {
      cause: new Error('Pass { external: true } to allow that.'),
    })
  }
  return new RedirectResult(location, status)
}
