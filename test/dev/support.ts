import { Agent } from 'node:http'
import { classWith } from '../support/sources.js'
import { until } from '../support/wait.js'

/** A controller whose index returns this expression. */
export const returning = (expression, head = '') => classWith(`index() { return ${expression} }`, head)
export const saying = (word) => returning(`'${word}'`)
export const exporting = (word) => `export const word = '${word}'\n`
export const sayingWordOf = (specifier) => returning('word', `import { word } from '${specifier}'`)

/** Runs `work` while clients ask for `line` without pause, and gives each distinct answer or failure that they met. */
export async function underLoad(server, line, work) {
  const agent = new Agent({ keepAlive: true })
  const seen = new Set()
  let isWorking = true
  const ask = async (options) => {
    while (isWorking) seen.add(await server.send(line, options).then(({ brief }) => brief, String))
  }
  const clients = [ask({ agent }), ask({ agent }), ask({})]
  try {
    await until(() => seen.size > 0)
    await work()
  } finally {
    isWorking = false
    await Promise.all(clients)
    agent.destroy()
  }
  return [...seen].sort()
}

/** Asserts that the answer becomes this one. */
export async function becomes(t, server, line, wanted, options) {
  await server.settles(line, wanted, options)
  t.pass(`${line} gives ${wanted}`)
}

/** The text of `probe.cjs`. As the process ends, it prints the packages that it loaded, and Node's own copy of undici. */
export const LOADED_PROBE = String.raw`
if (require('node:worker_threads').isMainThread) process.on('exit', () => {
  const names = Object.keys(require.cache).filter((file) => !file.endsWith('.json')).map((file) => /.*(?:node_modules|dist\/vendor)\/((@[^/]+\/)?[^/]+)/.exec(file)?.[1])
  if (process.moduleLoadList.some((name) => name.includes('undici'))) names.push('undici')
  console.log('loaded:', [...new Set(names)].join())
})`

export const PROBED = { env: { NODE_OPTIONS: '--require ./probe.cjs' } }

/** Stops a server that has the probe, and gives what it loaded. */
export async function loadedBy(server) {
  await server.stop()
  return /^loaded: (.*)/m.exec(server.out)[1].split(',')
}
