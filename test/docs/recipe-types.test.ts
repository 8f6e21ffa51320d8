import t from 'tap'
import { APP_FILES } from '../../cli/scaffold/app-files.js'
import { buildTypes } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { PAGES, readSteps } from './examples.js'
import { appOf } from './run-steps.js'

await buildTypes()

for (const page of PAGES.filter((name) => name.startsWith('docs/recipes/'))) {
  if (readSteps(page).length === 0) continue
  t.test(`${page} passes a new app's checks`, async (t) => {
    const app = await appOf(t, page)
    app.write({ 'tsconfig.json': APP_FILES['tsconfig.json'] })
    hasFields(t, await app.run(['check', '--strict']), { code: 0, output: /^[^\n]+: 0 problems, 0 warnings\n$/ })
    hasFields(t, await app.typeCheck(), { code: 0, output: '' })
  })
}
