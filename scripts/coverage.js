// Runs the tests, or those named, and reports what they cover of the source, in the servers that they start too.
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { CoverageReport } from 'monocart-coverage-reports'

const PROJECT_URL = pathToFileURL(path.resolve() + path.sep).href
const { include } = JSON.parse(fs.readFileSync('tsconfig.json', 'utf8'))
const isSource = (name) => include.includes(name.split('/')[0])
const isOurs = ({ url }) => {
  const name = url.startsWith(PROJECT_URL) ? url.slice(PROJECT_URL.length) : ''
  return name.startsWith('dist/') || isSource(name)
}

const raw = fs.mkdtempSync(path.join(os.tmpdir(), 'wayfold-coverage-'))
try {
  const env = { ...process.env, NODE_V8_COVERAGE: raw, WAYFOLD_COVERAGE: '1' }
  const tests = spawnSync('tap', process.argv.slice(2), { env, stdio: 'inherit' })
  if (tests.error) throw tests.error
  process.exitCode = tests.status ?? 1

  const report = new CoverageReport({
    name: 'wayfold',
    outputDir: 'coverage',
    reports: [['console-details', { metrics: ['lines', 'branches', 'functions'], maxCols: 120 }], 'v8'],
    entryFilter: isOurs,
    // The maps in dist/ name their sources under a URL of their own: see build.js.
    sourcePath: (name) => name.replace(/^(wayfold\W+)?source\/(dist\/\.\.\/)?/, ''),
    sourceFilter: isSource,
    cleanCache: true,
  })
  await report.addFromDir(raw)
  if (!(await report.generate())?.files.length) throw new Error('No coverage was recorded.')
  console.log('Line by line: coverage/index.html')
} finally {
  fs.rmSync(raw, { recursive: true, force: true })
}
