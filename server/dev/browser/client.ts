/** The script that `dev` adds to pages. It is served as a file, so that a policy of `script-src 'self'` allows it. */
export const CLIENT_SCRIPT = `const SCROLL_KEY = 'wayfold-scroll'
const RECONNECT_MS = 500
const own = new URL(import.meta.url)
const isErrorPage = document.documentElement.hasAttribute('data-wayfold')
/** For each stylesheet link that is still loading, the links that it replaces. */
const replacing = new WeakMap()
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
  // Reloading the response to a POST would submit the form again.
  if (own.searchParams.has('posted')) location.replace(location.href.split('#')[0])
  else location.reload()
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

function receive({ version, assets = [] }) {
  const links = ownStyleLinks()
  const canSwap = (path) => path.endsWith('.css') && links.length > 0
  const isOutdated = version !== own.searchParams.get('version')
  if (isOutdated || assets.some((path) => !canSwap(path) && hasLoaded(path))) reload()
  // All of them, since any may import the file that changed.
  else if (assets.some(canSwap)) links.forEach(swapStyle)
}

function connect() {
  const socket = new WebSocket(new URL('socket', own).href.replace(/^http/, 'ws'))
  socket.onmessage = ({ data }) => receive(JSON.parse(data))
  socket.onclose = () => setTimeout(connect, RECONNECT_MS)
}

if (!isErrorPage) restoreScroll()
connect()
`
