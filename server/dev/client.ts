/** The script that `dev` adds to pages. It is served as a file, so that a policy of `script-src 'self'` allows it. */
export const CLIENT_SCRIPT = `const own = new URL(import.meta.url)
const scrollKey = 'wayfold-scroll'

function stored(use) {
  try {
    return use(sessionStorage)
  } catch {
    // Storage is off, and the browser's own scroll restoration has to do.
  }
}

// Browsers restore the position only if the page stays as tall, which an error page in between does not.
const isErrorPage = document.documentElement.hasAttribute('data-wayfold')
const saved = !isErrorPage && stored((storage) => JSON.parse(storage.getItem(scrollKey)))
if (saved) {
  stored((storage) => storage.removeItem(scrollKey))
  const restore = () => scrollTo({ left: saved.x, top: saved.y, behavior: 'instant' })
  if (saved.href === location.href) addEventListener('load', restore), restore()
}

function reload() {
  if (!isErrorPage) stored((storage) => storage.setItem(scrollKey, JSON.stringify({ href: location.href, x: scrollX, y: scrollY })))
  // Reloading the answer to a form would send the form again.
  if (own.searchParams.has('posted')) location.replace(location.pathname + location.search)
  else location.reload()
}

function swapStyles() {
  for (const link of document.querySelectorAll('link[rel~="stylesheet"]:not([data-replaced])')) {
    const url = new URL(link.href)
    if (url.origin !== location.origin) continue
    url.searchParams.set('swapped', Date.now())
    const fresh = link.cloneNode()
    fresh.href = url
    fresh.removeAttribute('integrity')
    // The old sheet stays until the new one is in, so that the page never shows unstyled.
    fresh.onload = fresh.onerror = () => link.remove()
    link.dataset.replaced = ''
    link.after(fresh)
  }
}

function uses(path) {
  const urls = [location.href, ...performance.getEntriesByType('resource').map(({ name }) => name)]
  return urls.some((url) => new URL(url).pathname === encodeURI(path))
}

function connect() {
  const socket = new WebSocket(new URL('socket', own).href.replace(/^http/, 'ws'))
  socket.onmessage = ({ data }) => {
    const { version, assets = [] } = JSON.parse(data)
    if (version !== own.searchParams.get('version')) return reload()
    if (assets.some((path) => (isErrorPage || !path.endsWith('.css')) && uses(path))) return reload()
    if (assets.some((path) => path.endsWith('.css'))) swapStyles()
  }
  socket.onclose = () => setTimeout(connect, 500)
}

connect()
`
