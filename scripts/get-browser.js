// Runs before `npm test`, and gets a browser for test/browser/ if there is none. It never prompts.
import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { BROWSER_IS_REQUIRED, findBrowser, HOW_TO_GET_A_BROWSER } from './find-browser.js'

const PATIENCE_MS = 10 * 60_000
const PLAYWRIGHT = fileURLToPath(new URL('cli.js', import.meta.resolve('playwright-core/package.json')))

/** All output goes to standard error, clear of the test report. */
function run(command, ...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' }
  return spawnSync(command, args, { env, stdio: ['ignore', 2, 2], timeout: PATIENCE_MS })
}

function installWithApt() {
  if (process.getuid?.() !== 0 || spawnSync('apt-get', ['--version']).error) return
  console.error('The browser tests need Chromium. Installing it with apt-get.')
  run('apt-get', 'update', '-qq')
  run('apt-get', 'install', '-qq', '--yes', '--no-install-recommends', 'chromium')
}

function downloadWithPlaywright() {
  console.error("The browser tests need Chromium. Trying Playwright's download.")
  run(process.execPath, PLAYWRIGHT, 'install', '--no-shell', 'chromium')
}

const { CHROMIUM_PATH } = process.env
for (const install of CHROMIUM_PATH ? [] : [installWithApt, downloadWithPlaywright]) {
  if (!(await findBrowser())) install()
}

if (!(await findBrowser())) {
  const reason = CHROMIUM_PATH ? `CHROMIUM_PATH is ${CHROMIUM_PATH}, which is no executable` : 'There is no browser'
  const outcome = BROWSER_IS_REQUIRED ? 'will fail, since WAYFOLD_REQUIRE_BROWSER is set' : 'will be skipped'
  console.error(`\n${reason}, so the tests in test/browser/ ${outcome}.\n${HOW_TO_GET_A_BROWSER}\n`)
}
