import assert from 'node:assert/strict'
import http from 'node:http'
import fc from 'fast-check'
import t from 'tap'
import { inBothModes } from '../support/app.js'
import { until } from '../support/wait.js'
import { FILES, MIDDLEWARE, RESULTS } from './app.js'

const anyOf = (...lists) => fc.constantFrom(...lists.flat())
const anyMiddleware = fc.oneof(anyOf(MIDDLEWARE.passing), anyOf(...Object.values(MIDDLEWARE)))
const scenario = fc.record({
  path: anyOf('/sync', '/async', '/later'),
  result: anyOf(...Object.values(RESULTS)),
  outer: anyMiddleware,
  inner: anyMiddleware,
  hook: anyOf('none', 'none', 'waits', 'waits', 'throws'),
  page: anyOf('good', 'broken'),
  method: anyOf('GET', 'GET', 'HEAD', 'POST', 'DELETE'),
  accept: anyOf('text/html', '*/*'),
  abort: anyOf('never', 'never', 'once begun', 'after the headers'),
})

/** Resolves when the exchange is over, with what the client got and how it ended. */
function exchange(server, { path, method, accept, abort, ...query }) {
  return new Promise((resolve, reject) => {
    const got = { text: '' }
    const url = `${path}?${new URLSearchParams(query)}`
    const options = { host: '127.0.0.1', port: server.port, path: url, method, headers: { accept }, agent: false }
    const request = http.request({ ...options, timeout: 30_000 }).end()
    const end = (how) => {
      resolve({ ...got, how })
      request.destroy()
    }
    request.on('timeout', () => reject(new Error(`${url} never ended`))).on('error', () => end('cut'))
    request.on('response', (response) => {
      got.status = response.statusCode
      response.on('data', (chunk) => (got.text += chunk))
      response.on('end', () => end('whole')).on('error', () => end('cut'))
      if (abort === 'after the headers') end('aborted')
    })
    if (abort === 'once begun')
      until(async () => (await server.send(`/status?id=${query.id}`)).json.hasBegun).then(() => end('aborted'), reject)
  })
}

function checkOutcome({ result, outer, inner, hook, method }, { status, text, how }, mode) {
  if (mode === 'start') assert.doesNotMatch(text, /secret/)
  const isLeftAlone = [outer, inner].every((name) => MIDDLEWARE.passing.includes(name))
  if (how === 'aborted' || !isLeftAlone || method === 'HEAD') return
  // A page that looks whole is whole.
  if (hook === 'throws' || RESULTS.failing.includes(result)) assert.ok(how === 'cut' || status === 500, `got ${status}`)
  else assert.deepEqual([how, status, text.replaceAll('"', '').replace(/<script.*/, '')], ['whole', 200, 'whole'])
}

inBothModes(t, 'the process lives, each request ends and each stream is closed', FILES, async (t, server) => {
  let id = 0
  const holds = async (given) => {
    const neverEnds = RESULTS.endless.includes(given.result) && given.method !== 'HEAD'
    const leaves = given.result === 'silent' ? 'once begun' : 'after the headers'
    const one = { ...given, id: ++id, abort: neverEnds && given.abort !== 'once begun' ? leaves : given.abort }
    checkOutcome(one, await exchange(server, one), server.mode)
    let status
    const isIdle = async () => (status = (await server.send('/status')).json).open.length + status.running === 0
    await until(isIdle, () => `nothing to be open or running: ${JSON.stringify(status)}`)
  }
  const numRuns = server.mode === 'start' ? 2000 : 400
  await fc.assert(fc.asyncProperty(scenario, holds), { seed: 13, numRuns, endOnFailure: true })
  t.equal(id, numRuns)
  t.strictSame(await server.stop(), [0, null], 'and it stops at once, with nothing left to wait for')
})
