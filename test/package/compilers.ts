// The other versions of TypeScript are installed only for this test, since each brings a `tsc` command of its own.
import { execFileSync } from 'node:child_process'
import t from 'tap'
import { buildTypes, cleanEnv, TestApp } from '../support/app.js'
import { warnsAsMarked } from '../template-checks/marks.js'
import { TYPED_APP } from '../template-checks/typed-app.js'

await buildTypes()

for (const version of ['5.4', '7']) {
  t.test(`template fields are checked with TypeScript ${version}`, async (t) => {
    const app = new TestApp(t, { '../compiler/package.json': '{}' })
    const install = ['install', '--no-audit', '--no-fund', `typescript@${version}`]
    execFileSync('npm', install, { cwd: app.path('../compiler'), env: cleanEnv() })
    app.link('node_modules/typescript', app.path('../compiler/node_modules/typescript'))
    await warnsAsMarked(t, TYPED_APP, app)
  })
}
