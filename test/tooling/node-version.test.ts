import { execFileSync } from 'node:child_process'
import t from 'tap'
import { cleanEnv, inBothModes } from '../support/app.js'
import { classWith } from '../support/sources.js'

const { WAYFOLD_NODE_MAJOR } = process.env
if (WAYFOLD_NODE_MAJOR) {
  t.equal(process.versions.node.split('.')[0], WAYFOLD_NODE_MAJOR, 'the tests run on the Node that .ci/run chose')
}

const onPath = execFileSync('node', ['--version'], { env: cleanEnv(), encoding: 'utf8' })
t.equal(onPath.trim(), process.version, "npm scripts get the tests' Node")

const files = { 'controllers/HomeController.ts': classWith('index() { return process.version }') }
inBothModes(t, "servers get the tests' Node", files, async (t, server) => {
  t.equal((await server.send('/')).brief, `200 ${process.version}`)
})
