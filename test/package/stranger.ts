// Runs commands as someone would who has the package and not this checkout.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { promisify } from 'node:util'
import t from 'tap'
import { cleanEnv, PROJECT } from '../support/app.js'
import { send } from '../support/client.js'
import { until } from '../support/wait.js'

export const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'wayfold-package-')))
t.teardown(() => fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }))

/** `npm run` puts this checkout's tools on the path and its package in variables. A stranger has neither. */
function strangersEnv() {
  const isOurs = /^(npm_(package_|lifecycle_|config_local_prefix)|INIT_CWD)/
  const kept = Object.entries(cleanEnv()).filter(([name]) => !isOurs.test(name))
  const folders = process.env.PATH.split(path.delimiter).filter((folder) => !folder.startsWith(PROJECT))
  return { ...Object.fromEntries(kept), PATH: folders.join(path.delimiter) }
}

/** Rejects, with the output, unless the command exits 0. */
export async function run(cwd, program, ...args) {
  try {
    const { stdout, stderr } = await promisify(execFile)(program, args, { cwd, env: strangersEnv() })
    return { out: stdout, output: stdout + stderr }
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error })
  }
}

/** A repository of the files as they are now. Packing the checkout itself would rebuild dist/ under other tests. */
export async function copyProject() {
  const copy = path.join(scratch, 'source')
  const { out } = await run(PROJECT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  const names = out.split('\0').filter((name) => name && fs.existsSync(path.join(PROJECT, name)))
  for (const name of names) fs.cpSync(path.join(PROJECT, name), path.join(copy, name))
  await run(copy, 'git', 'init')
  await run(copy, 'git', 'add', '.')
  await run(copy, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', 'commit', '-m', 'Copy')
  fs.symlinkSync(path.join(PROJECT, 'node_modules'), path.join(copy, 'node_modules'))
  return copy
}

/** Runs one of the app's scripts on a free loopback port while `use` runs. */
export async function whileServing(cwd, script, use) {
  const args = ['run', script, '--', '--port', '0', '--host', '127.0.0.1']
  // In a process group of its own, since npm does not pass a signal on through every shell.
  const child = spawn('npm', args, { cwd, env: strangersEnv(), detached: true })
  const ended = once(child, 'close')
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text))
  try {
    const [, port] = await until(
      () => /http:\/\/(?:localhost|127\.0\.0\.1):(\d+)/.exec(output),
      () => `npm run ${script} to listen:\n${output}`,
    )
    await use(async (url) => (await send(Number(port), url)).brief)
  } finally {
    if (child.exitCode === null) process.kill(-child.pid, 'SIGTERM')
    await ended
  }
}
