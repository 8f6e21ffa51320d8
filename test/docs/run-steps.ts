import fs from 'node:fs'
import path from 'node:path'
import { buildTypes, PROJECT, TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { expectation, readSteps } from './examples.js'

/** Does what a page's steps say, asserts what they promise, and gives the last app. */
export async function runSteps(t, steps) {
  let app = new TestApp(t)
  let server
  let mode = 'start'
  let unchecked = false
  const cookies = new Map()
  const endApp = async () => {
    if (unchecked) hasFields(t, await app.run(['check']), { code: 0 }, 'the files pass check')
    unchecked = false
  }

  for (const step of steps) {
    if (step.kind === 'request') {
      server ??= await app.serve(mode)
      await exchange(t, server, step, cookies)
      unchecked = false
      continue
    }
    await server?.kill()
    server = undefined
    if (step.kind === 'dev' || step.kind === 'start') mode = step.kind
    else if (step.kind === 'new app') {
      await endApp()
      ;[app, mode] = [new TestApp(t), 'start']
    } else if (step.kind === 'command') {
      await command(t, app, step)
      unchecked = false
    } else {
      app.write({ [step.name]: step.kind === 'edit' ? edited(app.read(step.name), step) : step.text })
      unchecked = true
    }
  }
  await server?.kill()
  await endApp()
  return app
}

/** The app of a page, built without its requests and npm scripts, which examples.test.ts runs. */
export function appOf(t, page) {
  const isNeeded = ({ kind, line = '' }) => kind !== 'request' && !/^npm (test|run)\b/.test(line)
  return runSteps(t, readSteps(page).filter(isNeeded))
}

function edited(text, { name, before, after }) {
  const parts = text.split(before)
  if (parts.length !== 2) throw new Error(`${name} must have these lines once:\n${before}`)
  return parts.join(after)
}

async function exchange(t, server, { request, status, headers, body }, cookies) {
  const cookie = request.headers.cookie?.replace(/([\w-]+)=…/g, (_, name) => `${name}=${cookies.get(name)}`)
  const sent = { ...request.headers, ...(cookie && { cookie }) }
  const response = await server.send(request.first, { headers: sent, body: request.body })
  for (const line of response.headers['set-cookie'] ?? []) cookies.set(...line.split(/[=;]/, 2))

  t.equal(response.status, status, `${request.first} gives ${status}`, { body: response.text })
  if (body) contains(t, response.text, expectation(body, true), 'with the documented body')
  for (const [name, value] of Object.entries(headers)) {
    contains(t, String(response.headers[name.toLowerCase()]), expectation(value, true), `with ${name}`)
  }
}

async function command(t, app, { line, words: [program, ...args], printed }) {
  if (program === 'npm' && args[0] === 'install') return install(t, app, args.slice(1))
  // A script may run tsc.
  if (program === 'npm') await buildTypes()
  const { code, output } = await (program === 'wayfold' ? app.run(args) : app.exec(program, args))
  if (printed.length === 0) t.equal(code, 0, line, { output })
  else t.notMatch(output, /^\s+at .*:\d+:\d+\)?$/m, `${line} does not crash`)
  for (const one of printed) contains(t, output, expectation(one), `${line} prints ${one.trim()}`)
}

/** Links the project's own copies, so that no example needs the network. */
function install(t, app, args) {
  for (const name of args.filter((arg) => !arg.startsWith('-'))) {
    const folder = path.join(PROJECT, 'node_modules', name)
    t.ok(fs.existsSync(folder), `${name} is among the project's packages`)
    app.link(`node_modules/${name}`, folder)
  }
}
