import { chromium } from 'playwright-core'
import { BROWSER_IS_REQUIRED, findBrowser, HOW_TO_GET_A_BROWSER } from '../../scripts/find-browser.js'
import { until } from '../support/wait.js'

// A test's browser has no business with any host but the test's own.
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

/** Runs `body` with a browser. Where there is none it is skipped, unless WAYFOLD_REQUIRE_BROWSER makes that a failure. */
export async function inBrowser(t, name, body) {
  const executablePath = await findBrowser()
  const missing = `No browser was found. ${HOW_TO_GET_A_BROWSER}`
  await t.test(name, { skip: !executablePath && !BROWSER_IS_REQUIRED && missing }, async (t) => {
    if (!executablePath) return t.fail(missing)
    const browser = await chromium.launch({ executablePath, args: FLAGS })
    t.teardown(() => browser.close())
    await body(t, await browser.newContext())
  })
}

/** Opens a tab that closes with the test. `connected()` waits until its present document hears from the dev server. */
export async function openTab(t, context, url) {
  const page = await context.newPage()
  t.teardown(() => page.close())
  let isConnected = false
  page.on('request', (request) => {
    if (request.isNavigationRequest()) isConnected = false
  })
  page.on('websocket', (socket) => socket.on('framereceived', () => (isConnected = true)))
  await page.goto(url)
  return Object.assign(page, {
    connected: () =>
      until(
        () => isConnected,
        () => `the reload socket of ${page.url()}`,
      ),
  })
}

/** Waits, across reloads, until `read` gives `wanted` in the page, and gives that. */
export async function becomes(page, read, wanted) {
  let seen
  const look = async () => {
    // Reading fails while the page is between two documents.
    seen = await page.evaluate(read).catch(String)
    return wanted instanceof RegExp ? wanted.test(seen) : seen === wanted
  }
  await until(look, () => `${wanted} in ${page.url()}. It has ${seen}`)
  return seen
}

export function shows(page, heading) {
  return becomes(page, () => document.querySelector('h1')?.textContent, heading)
}
