import type { FastifyRequest } from 'fastify'
import { normalHostname } from '../../conventions/router/hosts.js'
import { HttpError } from '../response/http-error.js'
import { mediaTypeOf } from './body/read.js'
import type { RequestState } from './state.js'

/** What a form, or a script with no CORS preflight, can send. */
const SIMPLE_TYPES = ['', 'application/x-www-form-urlencoded', 'multipart/form-data', 'text/plain']
/** `none` is the visitor's own doing, such as a reload. */
const OWN_FETCH_SITES = ['same-origin', 'none']
/** The schemes of `Authorization` that a browser adds by itself, once a server has asked for them. */
const BROWSER_SCHEMES = /^(basic|digest|ntlm|negotiate|kerberos|mutual|hoba|concealed|privatetoken|scram-.*)$/i

export function isOwnOrigin({ request, snapshot }: RequestState, origin: string): boolean {
  if (!/^https?:/.test(origin) || !URL.canParse(origin)) return false
  const { protocol, host } = new URL(origin)
  // The other way round is no sign: behind a proxy that is not trusted, https arrives as http.
  if (request.protocol === 'https' && protocol !== 'https:') return false
  const defaultPort = protocol === 'https:' ? /:443$/ : /:80$/
  if (host === request.host.toLowerCase().replace(defaultPort, '')) return true
  // A proxy may have rewritten the host or dropped its port, and then `APP_URL` is what the browser saw.
  const appUrl = snapshot.address.origin
  const isForSubdomain = normalHostname(request.host).endsWith(`.${appUrl.hostname}`)
  return snapshot.settings.url !== undefined && origin === appUrl.origin && !isForSubdomain
}

function needsNoPreflight(request: FastifyRequest): boolean {
  // Browsers and parsers read a type with a comma in it differently, so it counts as simple.
  return SIMPLE_TYPES.includes(mediaTypeOf(request)) || request.headers['content-type']!.includes(',')
}

/** Whether a script set the credentials, which takes a preflight. A login proxy adds a token for the visitor's cookie. */
function hasScriptCredentials({ headers }: FastifyRequest): boolean {
  const [, scheme] = /^([\w.+-]+) +\S/.exec(headers.authorization ?? '') ?? []
  if (scheme === undefined || BROWSER_SCHEMES.test(scheme) || headers.cookie !== undefined) return false
  // A proxy may also remove the cookie. A form is a navigation, and only a script's `cors` request can set the header.
  const { 'sec-fetch-mode': mode = 'cors', 'upgrade-insecure-requests': ofNavigation } = headers
  return mode === 'cors' && ofNavigation === undefined
}

/** Refuses a POST that another site could have made a visitor's browser send. */
export function checkOrigin(state: RequestState): HttpError | undefined {
  const { method, headers } = state.request
  const { origin, 'sec-fetch-site': fetchSite } = headers
  if (method !== 'POST' || (fetchSite === undefined && origin === undefined)) return undefined
  if (!needsNoPreflight(state.request) || hasScriptCredentials(state.request)) return undefined
  const isOwn = fetchSite === undefined ? isOwnOrigin(state, origin!) : OWN_FETCH_SITES.includes(fetchSite)
  if (isOwn || state.snapshot.settings.trustedOrigins.includes(origin ?? '')) return undefined
  return foreignOriginError('This form was sent from another origin.')
}

export function foreignOriginError(message: string): HttpError {
  return new HttpError(403, message, { cause: new Error('To allow an origin, list it in "trustedOrigins".') })
}
