import { HttpError } from '../http-error.js'
import { mediaTypeOf } from './body.js'
import type { RequestContext } from './context.js'

/** What a form, or a script with no CORS preflight, can send. */
const SIMPLE_TYPES = ['', 'application/x-www-form-urlencoded', 'multipart/form-data', 'text/plain']

function isOwnOrigin({ request, site }: RequestContext, origin: string): boolean {
  if (!URL.canParse(origin)) return false
  const { protocol, host } = new URL(origin)
  if (request.protocol === 'https' && protocol !== 'https:') return false
  // A proxy that is not trusted may have rewritten the host, and then `APP_URL` is what the browser saw.
  const asked = request.host.toLowerCase().replace(protocol === 'https:' ? /:443$/ : /:80$/, '')
  const proxied = site.settings.url !== undefined && !`.${asked}`.includes(`.${site.address.origin.hostname}`)
  return host === asked || (proxied && origin === site.address.origin.origin)
}

/** Refuses a POST that another site could have made a visitor's browser send. */
export function checkOrigin(ctx: RequestContext): HttpError | undefined {
  const { method, headers } = ctx.request
  const { origin, 'sec-fetch-site': fetchSite } = headers
  if (method !== 'POST' || (fetchSite === undefined && origin === undefined)) return undefined
  // Browsers and parsers read a type with a comma in it differently, so it counts as simple.
  if (!SIMPLE_TYPES.includes(mediaTypeOf(ctx.request)) && !headers['content-type']?.includes(',')) return undefined
  const isOwn =
    fetchSite === undefined ? isOwnOrigin(ctx, origin!) : fetchSite === 'same-origin' || fetchSite === 'none'
  if (isOwn || ctx.site.settings.trustedOrigins.includes(origin ?? '')) return undefined
  return new HttpError(403, 'This form was sent from another origin.', {
    cause: new Error('To allow an origin, list it in "trustedOrigins".'),
  })
}
