import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { constants, tmpdir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createClient, describeMismatch, matches } from './client.js'

const WAIT_LIMIT_MS = 60_000
const STOP_LIMIT_MS = 3000
const KEPT_OUTPUT_CHARACTERS = 2000
const NO_TELEMETRY = { DO_NOT_TRACK: '1', NO_UPDATE_NOTIFIER: '1' }

/** A probe for any server that is up. Waiting for it lets a wrong answer fail at once, not at the time limit. */
export const LISTENING = { path: '/no-such-route', expected: { status: 404 } }

// Servers have process groups of their own, so Ctrl+C does not reach them.
const cleanUps = new Set()
process.on('exit', () => cleanUps.forEach((cleanUp) => cleanUp()))
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => process.exit(128 + constants.signals[name]))

/**
 * Launches a server in `folder`. `launch(port)` gives `{ args, env, program }`, where the program defaults to this Node.
 * A probe, below, is a request with its answer: `{ method, path, headers, body, expected }`.
 */
async function startServer(folder, launch, { home } = {}) {
  const port = await freePort()
  const { args, env, program = process.execPath } = launch(port)
  // Tools keep compiled code in the home and temporary folders, so a launch gets an empty one unless it brings its own.
  const temporary = home ?? mkdtempSync(join(tmpdir(), 'bench-'))
  mkdirSync(temporary, { recursive: true })
  const client = createClient(port)

  const launchedAt = performance.now()
  const child = spawn(program, args, {
    cwd: folder,
    // Only what is listed here: a NODE_ENV or NODE_OPTIONS of the caller's would change what is measured.
    env: {
      PATH: dirname(program) + delimiter + process.env.PATH,
      HOME: temporary,
      TMPDIR: temporary,
      ...NO_TELEMETRY,
      ...env,
    },
    detached: true,
  })
  let output = ''
  let ended = false
  const keep = (chunk) => (output = (output + chunk).slice(-KEPT_OUTPUT_CHARACTERS))
  child.stdout.on('data', keep)
  child.stderr.on('data', keep)
  const closed = once(child, 'close')
    .catch((error) => keep(error.message))
    .then(() => (ended = true))

  function cleanUp() {
    signalGroup(child.pid, 'SIGKILL')
    if (!home) rmSync(temporary, { recursive: true, force: true, maxRetries: 3 })
    cleanUps.delete(cleanUp)
  }
  cleanUps.add(cleanUp)

  const failure = (message) => new Error(`${message}\n\nThe server's last output:\n\n\`\`\`\n${output.trim()}\n\`\`\``)

  return {
    id: child.pid,
    port,
    launchedAt,
    send: client.send,
    failure,
    hasEnded: () => ended,

    async check(probe) {
      const answer = await client.send(probe)
      if (!matches(answer, probe.expected)) throw failure(describeMismatch(probe, answer))
      return answer
    },

    /** Asks until the answer is the expected one, and gives the milliseconds from `since`. */
    async waitFor(probe, since = launchedAt, onOtherAnswer = () => {}) {
      for (;;) {
        const answer = await client.send(probe)
        const elapsed = performance.now() - since
        if (matches(answer, probe.expected)) return elapsed
        if (ended) throw failure('The server ended.')
        if (elapsed > WAIT_LIMIT_MS) throw failure(describeMismatch(probe, answer))
        onOtherAnswer(answer)
        // Asking flat out would take a core from the server. This costs at most 1 ms or 2% of the result.
        await sleep(Math.max(1, elapsed / 50))
      }
    },

    async stop() {
      client.close()
      // Politely first, so that a CPU profile gets written.
      signalGroup(child.pid, 'SIGTERM')
      await Promise.race([closed, sleep(STOP_LIMIT_MS, undefined, { ref: false })])
      cleanUp()
    },
  }
}

/** Runs `work` with a `startServer` whose servers are all stopped afterwards, whatever happens. */
export async function withServers(work) {
  const servers = []
  try {
    return await work(async (...args) => {
      const server = await startServer(...args)
      servers.push(server)
      return server
    })
  } finally {
    await Promise.all(servers.map((server) => server.stop()))
  }
}

function signalGroup(id, signal) {
  try {
    if (id !== undefined) process.kill(-id, signal)
  } catch (error) {
    if (error.code !== 'ESRCH') throw error
  }
}

async function freePort() {
  const listener = createServer().listen(0, '127.0.0.1')
  await once(listener, 'listening')
  const { port } = listener.address()
  await once(listener.close(), 'close')
  return port
}
