import fs from 'node:fs'
import path from 'node:path'
import { PROJECT, TestApp } from '../support/app.js'

export const NO_SECRETS = { SESSION_SECRET: '', ADMIN_PASSWORD: '' }

/** The sample app as a fresh clone has it, in a folder that a test may change. */
export function copyOfSampleApp(t) {
  const app = new TestApp(t)
  const isCommitted = (file) => !['.env', '.wayfold'].includes(path.basename(file))
  fs.cpSync(path.join(PROJECT, 'sample-app'), app.root, { recursive: true, filter: isCommitted })
  return app
}
