// Public files named by their content: `asset()` makes such a URL, and a request for it may be cached for good.
import path from 'node:path'
import type { Readable } from 'node:stream'
import { encodeComponent } from '../../conventions/router/urls/query.js'
import { show } from '../../support/values.js'
import { contentHash, HASH_LENGTH } from '../../support/content-hash.js'
import type { AppSnapshot } from '../app/snapshot.js'
import type { PublicFiles } from './public-files.js'
import type { RequestState } from './state.js'

/** What a name that is given to `asset()` stands for. */
interface Asset {
  /** Inside `public/`. */
  segments: string[]
  /** The query and the fragment that follow the file's name. */
  suffix: string
  file: string | undefined
}

const PUBLIC = 'public, max-age=31536000, immutable'
const PRIVATE = 'private, max-age=31536000, immutable'
const MAX_REPORTED = 1000

const reported = new WeakMap<AppSnapshot, Set<string>>()

/** A file with "?" or "#" in its name comes before a query or a fragment. As in a URL, ".." stops at the root. */
export function findAsset(publicFiles: PublicFiles, name: string): Asset {
  const ends = new Set([name.length, name.lastIndexOf('#'), name.lastIndexOf('?'), name.search(/[?#]|$/)])
  let asset!: Asset
  for (const end of [...ends].filter((one) => one !== -1).sort((a, b) => b - a)) {
    const segments = path.posix.resolve('/', name.slice(0, end)).split('/').filter(Boolean)
    asset = { segments, suffix: name.slice(end), file: publicFiles.find(segments, false) }
    if (asset.file) break
  }
  return asset
}

/** A missing file gets a URL with no hash, so that one lost image does not take its page down. */
export function assetUrl(state: RequestState, given: unknown): string {
  if (typeof given !== 'string' && !(given instanceof String))
    throw new TypeError(`asset() takes the name of a file in public/, such as 'css/site.css', not ${show(given)}.`)
  const { publicFiles, address } = state.snapshot
  const { segments, suffix, file } = findAsset(publicFiles, String(given))
  const hash = file && contentHash(file)
  if (!hash) reportMissing(state, segments.join('/'))
  return `${address.mount}/${segments.map(encodeComponent).join('/')}${withHash(suffix, hash)}`
}

function withHash(suffix: string, hash: string | undefined): string {
  if (suffix === '') return hash ? `?v=${hash}` : ''
  const url = new URL(suffix, 'http://localhost')
  const others = url.search.slice(1).split('&')
  if (hash) url.search = [`v=${hash}`, ...others.filter((pair) => pair && !/^v(=|$)/.test(pair))].join('&')
  return url.search + url.hash.replaceAll("'", '%27')
}

function reportMissing(state: RequestState, name: string): void {
  const names = reported.get(state.snapshot) ?? new Set()
  if (names.has(name) || names.size >= MAX_REPORTED) return
  reported.set(state.snapshot, names.add(name))
  state.log.warn({ code: 'missing-file' }, `asset() finds no file ${show(name)} in public/, so its URL has no hash.`)
}

/** Lets a public file be cached for good if the URL has its current hash. A `Cache-Control` that a hook has set wins. */
export function cacheIfCurrent(state: RequestState, file: string): void {
  const { request, reply, url } = state
  const [hash, ...more] = url.search === '' ? [] : new URLSearchParams(url.search).getAll('v')
  if (hash?.length !== HASH_LENGTH || more.length > 0 || reply.statusCode !== 200) return
  if (reply.hasHeader('cache-control') || hash !== contentHash(file)) return
  // A hook may have let this request in by its credentials. Only one without any shows that the file is for everyone.
  const hasCredentials = request.headers.cookie !== undefined || request.headers.authorization !== undefined
  reply.header('cache-control', hasCredentials ? PRIVATE : PUBLIC)
  // During a deploy, a cache may have got older bytes at this URL. Their size and time must not confirm them for good.
  if (!reply.hasHeader('etag')) reply.header('etag', `W/"${hash}"`)
  const { raw } = reply
  raw.once('pipe', (body: Readable) => {
    // By now, a session plugin has set its cookie, which a shared cache would hand to everyone.
    if (raw.hasHeader('set-cookie') && raw.getHeader('cache-control') === PUBLIC && !raw.headersSent)
      raw.setHeader('cache-control', PRIVATE)
    // The file may change while it is read. No cache keeps a response that was cut short.
    body.prependListener('data', () => {
      if (contentHash(file) !== hash) raw.destroy()
    })
  })
}
