// The other versions of TypeScript are installed only for this test, since each brings a `tsc` command of its own.
import { execFileSync } from 'node:child_process'
import path from 'node:path'
import t from 'tap'
import { infersReturnTypes } from '../openapi/inferred-app.js'
import { buildTypes, cleanEnv, TestApp } from '../support/app.js'
import { warnsAsMarked } from '../template-checks/marks.js'
import { TYPED_APP } from '../template-checks/typed-app.js'

await buildTypes()

for (const version of ['5.4', '7.0', '7']) {
  t.test(`with TypeScript ${version}`, async (t) => {
    const folder = new TestApp(t, { 'package.json': '{}' }).root
    const install = ['install', '--no-audit', '--no-fund', `typescript@${version}`]
    execFileSync('npm', install, { cwd: folder, env: cleanEnv() })
    const appWithCompiler = (t) => {
      const app = new TestApp(t)
      app.link('node_modules/typescript', path.join(folder, 'node_modules/typescript'))
      return app
    }
    await t.test('template fields are checked', (t) => warnsAsMarked(t, TYPED_APP, appWithCompiler(t)))
    await t.test('return types are inferred', (t) => infersReturnTypes(t, appWithCompiler(t)))
  })
}
