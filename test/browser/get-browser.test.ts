import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { PROJECT, TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'

const SCRIPT = path.join(PROJECT, 'scripts/get-browser.js')

/** A machine whose only commands are these shell scripts. */
function machineWith(t, commands) {
  const app = new TestApp(t)
  for (const [name, script] of Object.entries(commands)) {
    app.write({ [`bin/${name}`]: `#!/bin/sh\n${script}\n` })
    fs.chmodSync(app.path(`bin/${name}`), 0o755)
  }
  const env = { PATH: app.path('bin'), CHROMIUM_PATH: '', WAYFOLD_REQUIRE_BROWSER: '' }
  return (extra) => app.node([SCRIPT], { env: { ...env, ...extra } })
}

t.test('with a browser on the PATH, it does nothing', async (t) => {
  const getBrowser = machineWith(t, { 'google-chrome': '', 'apt-get': 'echo installing' })
  hasFields(t, await getBrowser(), { code: 0, output: '' })
})

t.test('with a CHROMIUM_PATH that is wrong, it says what becomes of the tests, and lets the others run', async (t) => {
  const getBrowser = machineWith(t, { chromium: '' })
  const CHROMIUM_PATH = path.join(PROJECT, 'no-browser')
  hasFields(t, await getBrowser({ CHROMIUM_PATH }), {
    code: 0,
    err: /test\/browser\/ will be skipped\.\nInstall Chromium/,
  })
  hasFields(t, await getBrowser({ CHROMIUM_PATH, WAYFOLD_REQUIRE_BROWSER: '1' }), { code: 0, err: /will fail/ })
})
