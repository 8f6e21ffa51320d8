/** The script that `dev` adds to pages. It is served as a file, so that a policy of `script-src 'self'` allows it. */
export const CLIENT_SCRIPT = `const SCROLL_KEY = 'wayfold-scroll'
const LAST_PAGE_KEY = 'wayfold-last-page'
const POSTED_KEY = 'wayfold-posted'
const RECONNECT_MS = 500
const own = new URL(import.meta.url)
const isErrorPage = document.documentElement.hasAttribute('data-wayfold')
/** For each stylesheet link that is still loading, the links that it replaces. */
const replacing = new WeakMap()
const address = () => location.href.split('#')[0]
/** An error page that took the place of a form's response may be on a URL that takes no GET, as that response may. */
const wasPosted = own.searchParams.has('posted') || (isErrorPage && withStorage((storage) => storage.getItem(POSTED_KEY)) === address())
let lastChange = own.searchParams.get('assets')
let restored

function withStorage(use) {
  try {
    return use(sessionStorage)
  } catch {
    // Storage is disabled, which leaves the browser's own scroll restoration.
  }
}

// The browser's own scroll restoration loses the position when a shorter error page comes in between.
function restoreScroll() {
  const saved = withStorage((storage) => JSON.parse(storage.getItem(SCROLL_KEY)))
  withStorage((storage) => storage.removeItem(SCROLL_KEY))
  if (saved?.href !== location.href) return
  const restore = () => {
    scrollTo({ left: saved.left, top: saved.top, behavior: 'instant' })
    restored = { saved, top: scrollY, left: scrollX }
  }
  restore()
  // The browser's own restoration, to where the error page stood, comes just after the load event.
  addEventListener('load', () => setTimeout(restore))
}

/** Until the user scrolls, the position from before still counts, even if this page is too short for it. */
function wantedScroll() {
  const isUnmoved = restored?.top === scrollY && restored.left === scrollX
  if (restored && (isUnmoved || document.readyState !== 'complete')) return restored.saved
  return { href: location.href, left: scrollX, top: scrollY }
}

function reload() {
  if (!isErrorPage) withStorage((storage) => storage.setItem(SCROLL_KEY, JSON.stringify(wantedScroll())))
  if (wasPosted) void leavePostedPage()
  else location.reload()
}

/** Reloading would submit the form again. So the tab gets this URL, or if it takes no GET, the page with the form. */
async function leavePostedPage() {
  const response = await fetch(address(), { method: 'HEAD', redirect: 'manual' }).catch(() => undefined)
  const hasNoGet = response?.status === 404 || response?.status === 405
  withStorage((storage) => storage.setItem(POSTED_KEY, hasNoGet ? '' : address()))
  location.replace(hasNoGet ? (withStorage((storage) => storage.getItem(LAST_PAGE_KEY)) ?? '/') : address())
}

function swapStyle(link) {
  const url = new URL(link.href)
  url.searchParams.set('swapped', Date.now())
  const fresh = link.cloneNode()
  fresh.href = url
  fresh.removeAttribute('integrity')
  // The old sheet stays until the new one is in, so that the page never shows unstyled.
  replacing.set(fresh, [link, ...(replacing.get(link) ?? [])])
  fresh.onload = fresh.onerror = () => {
    for (const old of replacing.get(fresh) ?? []) old.remove()
    replacing.delete(fresh)
  }
  link.dataset.replaced = ''
  link.after(fresh)
}

function ownStyleLinks() {
  const links = [...document.querySelectorAll('link[rel~="stylesheet"][href]:not([data-replaced])')]
  return links.filter((link) => link.href.startsWith(location.origin + '/'))
}

function pathOf(url) {
  try {
    return decodeURIComponent(new URL(url).pathname)
  } catch {
    return undefined
  }
}

function hasLoaded(path) {
  const urls = [location.href, ...performance.getEntriesByType('resource').map(({ name }) => name)]
  return urls.some((url) => pathOf(url) === path)
}

function receive({ version, assets }) {
  const links = ownStyleLinks()
  const canSwap = (path) => path.endsWith('.css') && links.length > 0
  const isOutdated = version !== own.searchParams.get('version')
  if (isOutdated || assets.some((path) => !canSwap(path) && hasLoaded(path))) reload()
  // All of them, since any may import the file that changed.
  else if (assets.some(canSwap)) links.forEach(swapStyle)
}

function connect() {
  const socket = new WebSocket(new URL('socket', own).href.replace(/^http/, 'ws'))
  const since = lastChange
  socket.onopen = () => socket.send(since)
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data)
    lastChange = message.lastChange
    receive(message)
    // A script or an image that is still on its way is not among the loaded files yet.
    if (document.readyState !== 'complete') addEventListener('load', () => message.assets.some((path) => !path.endsWith('.css')) && receive(message))
  }
  socket.onclose = () => setTimeout(connect, RECONNECT_MS)
}

if (!isErrorPage) restoreScroll()
// A single-page app changes its URL without a new document, so this is noted on leaving.
if (!isErrorPage && !wasPosted) addEventListener('pagehide', () => withStorage((storage) => storage.setItem(LAST_PAGE_KEY, address())))
connect()
`
