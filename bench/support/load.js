import { execFile, spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { onCores, pinContender } from './cores.js'
import { treeCpuMicroseconds } from './process-tree.js'
import { interleave } from './statistics.js'

const CONNECTIONS = 32
const ROUND_SECONDS = 1
const WARM_UP_SECONDS = 2

export const loadTool = (options) => options.load ?? (spawnSync('wrk', ['--version']).error ? 'autocannon' : 'wrk')

export const describeLoad = (options, rounds) =>
  `${rounds} interleaved rounds of ${ROUND_SECONDS} s from ${loadTool(options)}, over ${CONNECTIONS} connections.`

/** Loads each `{ server, probe }` in turn. Gives, for each, the `rates` and `cpuTimes` (µs a request) by round. */
export async function compareUnderLoad(targets, rounds, options) {
  const tool = { wrk, autocannon }[loadTool(options)]
  for (const { server } of targets) pinContender(server.id)
  const results = await onCores('others', async () => {
    for (const target of targets) await runRound(tool, target, WARM_UP_SECONDS)
    return interleave(targets, rounds, (target) => runRound(tool, target, ROUND_SECONDS))
  })
  return results.map((samples) => ({
    rates: samples.map(({ rate }) => rate),
    cpuTimes: samples.map(({ cpuTime }) => cpuTime),
  }))
}

async function runRound(tool, { server, probe }, duration) {
  const answer = await server.check(probe)
  const url = `http://127.0.0.1:${server.port}${probe.path}`
  const cpuBefore = treeCpuMicroseconds(server.id)
  const { requests, seconds, wrong } = await tool(url, probe.headers ?? {}, duration, answer)
  const cpuTime = (treeCpuMicroseconds(server.id) - cpuBefore) / requests
  if (wrong > 0 || requests === 0) throw server.failure(`${wrong} of ${requests} answers to ${probe.path} were wrong.`)
  await server.check(probe)
  return { rate: requests / seconds, cpuTime }
}

async function wrk(url, headers, duration, answer) {
  const { stdout } = await promisify(execFile)('wrk', [
    ...['--threads', '1', '--connections', String(CONNECTIONS), '--duration', `${duration}s`],
    ...['--script', fileURLToPath(new URL('wrk-summary.lua', import.meta.url))],
    ...Object.entries(headers).flatMap(([name, value]) => ['--header', `${name}: ${value}`]),
    url,
  ])
  const { requests, microseconds, bytes, errors } = JSON.parse(stdout.slice(stdout.lastIndexOf('{')))
  // Reading bodies would slow wrk down, so its byte count must show that each had the checked answer's size.
  // Each connection may have been cut off in the middle of one.
  const unexplained = Math.abs(bytes / wireSize(answer) - requests)
  const wrong = errors + (unexplained > CONNECTIONS ? Math.ceil(unexplained) : 0)
  return { requests, seconds: microseconds / 1e6, wrong }
}

function wireSize({ status, statusMessage, rawHeaders, text }) {
  const headerLines = rawHeaders.map((part, index) => part + (index % 2 === 0 ? ': ' : '\r\n')).join('')
  return Buffer.byteLength(`HTTP/1.1 ${status} ${statusMessage}\r\n${headerLines}\r\n${text}`)
}

async function autocannon(url, headers, duration, answer) {
  const { default: fire } = await import('autocannon')
  const result = await fire({
    url,
    headers,
    duration,
    connections: CONNECTIONS,
    expectBody: answer.text,
    sampleInt: 100,
  })
  const wrong = result.errors + result.non2xx + result.mismatches
  return { requests: result.requests.total, seconds: result.duration, wrong }
}
