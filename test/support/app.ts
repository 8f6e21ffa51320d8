import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import processOnSpawn from 'process-on-spawn'
import { send } from './client.js'
import { until } from './wait.js'

// tap puts its own module hooks into every child process, and the app must run as it does for a user.
processOnSpawn.removeAllListeners()

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url))
export const COMMAND = path.join(PROJECT, 'dist/wayfold.js')
export const MODES = ['dev', 'start']

const MEASURES_COVERAGE = Boolean(process.env.WAYFOLD_COVERAGE)
const SAVE_COVERAGE = `--require ${JSON.stringify(path.join(PROJECT, 'scripts/save-coverage.cjs'))}`

/** The environment without tap's loaders, and without settings that would reach the app. */
export function cleanEnv(extra = {}) {
  const unwanted = /^(NODE_OPTIONS|NODE_ENV|PORT|HOST|APP_URL|LOG_LEVEL|FORCE_COLOR|NO_COLOR|_?TAP.*)$/
  const kept = Object.entries(process.env).filter(([name]) => !unwanted.test(name))
  return { ...Object.fromEntries(kept), ...(MEASURES_COVERAGE && { NODE_OPTIONS: SAVE_COVERAGE }), ...extra }
}

let typesBuilt

/** The declarations take seconds to build, so only the tests that need them wait for them. */
export function buildTypes() {
  return (typesBuilt ??= promisify(execFile)(process.execPath, ['scripts/build-types.js'], {
    cwd: PROJECT,
    env: cleanEnv(),
  }))
}

/** An app in a temporary folder, removed with its processes when the test ends. It can import the dev dependencies. */
export class TestApp {
  #children = []

  constructor(t, files = {}) {
    this.scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'wayfold-test-')))
    this.root = path.join(this.scratch, 'app')
    this.link('../node_modules', path.join(PROJECT, 'node_modules'))
    this.link('node_modules/wayfold', PROJECT)
    this.write(files)
    t.teardown(async () => {
      await Promise.all(this.#children.map((child) => child.kill()))
      fs.rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 })
    })
  }

  path(name) {
    return path.join(this.root, name)
  }

  /** Takes `{ name: text or bytes }`. */
  write(files) {
    for (const [name, content] of Object.entries(files)) fs.writeFileSync(this.#prepare(name), content)
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8')
  }

  link(name, target) {
    fs.symlinkSync(target, this.#prepare(name))
  }

  rename(from, to) {
    fs.renameSync(this.path(from), this.#prepare(to))
  }

  remove(name) {
    fs.rmSync(this.path(name), { recursive: true })
  }

  #prepare(name) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true })
    return this.path(name)
  }

  /** Starts Node, or another program, in the app's folder. */
  spawn(args, { env, cwd = this.root, program = process.execPath } = {}) {
    const child = new Child(spawn(program, args, { cwd, env: cleanEnv(env) }))
    this.#children.push(child)
    return child
  }

  /** Runs Node to its end, and gives `{ code, out, err, output }`. */
  async node(args, { input = '', ...options } = {}) {
    const child = this.spawn(args, options)
    child.process.stdin.on('error', () => {}).end(input)
    const [code] = await child.ended
    return { code, out: child.out, err: child.err, output: child.output }
  }

  /** The same for any program, with this Node and the dev dependencies' commands on the path. */
  exec(program, args, options) {
    const folders = [path.dirname(process.execPath), path.join(PROJECT, 'node_modules/.bin'), process.env.PATH]
    return this.node(args, { ...options, program, env: { PATH: folders.join(path.delimiter), ...options?.env } })
  }

  run(args, options) {
    return this.node([COMMAND, ...args], options)
  }

  /** Runs `tsc` on the app. */
  async typeCheck(options) {
    await buildTypes()
    return this.node([path.join(PROJECT, 'node_modules/typescript/bin/tsc')], options)
  }

  /** Starts `wayfold dev` or `wayfold start` on a free loopback port, and gives the server once it listens. */
  async serve(mode, { args = [], port = 0, ...options } = {}) {
    const server = this.spawn([COMMAND, mode, '--port', String(port), '--host', '127.0.0.1', ...args], options)
    const [, bound] = await server.printed(/http:\/\/(?:localhost|127\.0\.0\.1):(\d+)/)
    return Object.assign(server, { app: this, mode, port: Number(bound), origin: `http://localhost:${bound}` })
  }
}

class Child {
  out = ''
  err = ''
  output = ''
  hasEnded = false

  constructor(child) {
    this.process = child
    this.ended = once(child, 'close').finally(() => (this.hasEnded = true))
    for (const [name, stream] of Object.entries({ out: child.stdout, err: child.stderr })) {
      stream.setEncoding('utf8').on('data', (text) => {
        this[name] += text
        this.output += text
      })
    }
  }

  /** Waits until the output matches, and gives the match. */
  printed(pattern) {
    const look = () => {
      if (this.hasEnded && !pattern.test(this.output)) throw new Error(`It ended without ${pattern}:\n${this.output}`)
      return pattern.exec(this.output)
    }
    return until(look, () => `${pattern} in:\n${this.output}`)
  }

  /** Gives `[code, signal]`. */
  stop(signal = 'SIGTERM') {
    this.process.kill(signal)
    return this.ended
  }

  /** Ends it at once, with no shutdown. */
  async kill() {
    if (!MEASURES_COVERAGE) return this.stop('SIGKILL')
    // SIGKILL would lose its coverage, so it is kept for a process that is stuck.
    const timer = setTimeout(() => this.process.kill('SIGKILL'), 10_000)
    return this.stop('SIGUSR2').finally(() => clearTimeout(timer))
  }

  send(line, options) {
    return send(this.port, line, options)
  }

  /** Asks until the answer's `brief` is this text or matches this RegExp, and gives that answer. */
  settles(line, wanted, options) {
    let answer
    const look = async () => {
      answer = await this.send(line, options)
      return (wanted instanceof RegExp ? wanted.test(answer.brief) : answer.brief === wanted) && answer
    }
    return until(
      look,
      () => `${line} to give ${wanted}. It gives ${answer.brief.slice(0, 500)}\n${this.output.slice(-1500)}`,
    )
  }
}

/** Runs one test under `dev` and under `start`, each with a server of its own. */
export function inBothModes(t, name, files, body, options) {
  for (const mode of MODES) {
    t.test(`${name} (${mode})`, async (t) => body(t, await new TestApp(t, files).serve(mode, options)))
  }
}

/** What `wayfold check` prints for these files. It asserts the exit code: 1 for problems, 0 for warnings alone. */
export async function checkOutput(t, files, exitCode = 1) {
  const { code, output } = await new TestApp(t, files).run(['check'])
  t.equal(code, exitCode, `check exits ${exitCode}`, { output })
  return output
}
