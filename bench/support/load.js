import { execFile, spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { onCores, pinContender } from './cores.js'
import { treeCpuMicroseconds } from './process-tree.js'

const CONNECTIONS = 32
const ROUND_SECONDS = 2
// V8 optimises after a number of calls, not a time, so a slow or busy machine needs longer.
const WARM_UP = { requests: 40_000, leastSeconds: 2, mostSeconds: 20 }

const loadTool = (options) => options.load ?? (spawnSync('wrk', ['--version']).error ? 'autocannon' : 'wrk')

export const describeLoad = (options, rounds) =>
  `${rounds} rounds of ${ROUND_SECONDS} s from ${loadTool(options)}, with ${CONNECTIONS} connections to each of two ` +
  'servers, both at once on one core.' +
  (process.platform === 'linux' ? '' : ' CPU times are blank, since they are read from /proc, which only Linux has.')

/**
 * Loads every `{ server, probe }` at once on one core, so that a slow spell of the machine falls on all alike.
 * Gives the CPU microseconds that each spent on a request.
 */
export async function cpuTimesUnderLoad(targets, options) {
  const tool = { wrk, autocannon }[loadTool(options)]
  for (const { server } of targets) pinContender(server.id)
  return onCores('others', async () => {
    await warmUp(tool, targets)
    const results = await loadTogether(tool, targets, ROUND_SECONDS)
    return results.map(({ requests, microseconds }) => microseconds / requests)
  })
}

async function warmUp(tool, targets) {
  let served = 0
  for (let second = 0; second < WARM_UP.mostSeconds; second++) {
    if (second >= WARM_UP.leastSeconds && served >= WARM_UP.requests) return
    const results = await loadTogether(tool, targets, 1)
    served += Math.min(...results.map(({ requests }) => requests))
  }
}

async function loadTogether(tool, targets, duration) {
  const checkAll = () => Promise.all(targets.map(({ server, probe }) => server.check(probe)))
  const cpuSoFar = () => targets.map(({ server }) => treeCpuMicroseconds(server.id))
  const answers = await checkAll()
  const before = cpuSoFar()
  const counts = await Promise.all(targets.map((target, index) => load(tool, target, duration, answers[index])))
  const after = cpuSoFar()
  await checkAll()
  return counts.map((requests, index) => ({ requests, microseconds: after[index] - before[index] }))
}

async function load(tool, { server, probe }, duration, answer) {
  const url = `http://127.0.0.1:${server.port}${probe.path}`
  const { requests, wrong } = await tool(url, probe.headers ?? {}, duration, answer)
  if (wrong > 0 || requests === 0) throw server.failure(`${wrong} of ${requests} answers to ${probe.path} were wrong.`)
  return requests
}

async function wrk(url, headers, duration, answer) {
  const { stdout } = await promisify(execFile)('wrk', [
    ...['--threads', '1', '--connections', String(CONNECTIONS), '--duration', `${duration}s`],
    ...['--script', fileURLToPath(new URL('wrk-summary.lua', import.meta.url))],
    ...Object.entries(headers).flatMap(([name, value]) => ['--header', `${name}: ${value}`]),
    url,
  ])
  const { requests, bytes, errors } = JSON.parse(stdout.slice(stdout.lastIndexOf('{')))
  // Reading bodies would slow wrk down, so its byte count must show that each had the checked answer's size.
  // Each connection may have been cut off in the middle of one.
  const unexplained = Math.abs(bytes / wireSize(answer) - requests)
  const wrong = errors + (unexplained > CONNECTIONS ? Math.ceil(unexplained) : 0)
  return { requests, wrong }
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
  return { requests: result.requests.total, wrong }
}
