import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith } from '../support/sources.js'
import { until } from '../support/wait.js'

const HOME = classWith(
  `index() { return String(process.pid) }
   crash() { setImmediate(() => { throw new Error('crashed') }); return String(process.pid) }
   async slow() { console.log('began'); await once(process, 'SIGTERM'); await new Promise(setImmediate); return 'finished' }`,
  `import { once } from 'node:events'`,
)

/** Asks until this many processes have answered. */
async function answeringPids(server, amount) {
  const pids = new Set()
  await until(async () => pids.add((await server.send('/')).text).size === amount)
  return [...pids]
}

t.test('two workers', async (t) => {
  const app = new TestApp(t, { 'controllers/HomeController.ts': HOME })
  const server = await app.serve('start', { args: ['--workers', '2'] })
  const first = await answeringPids(server, 2)
  t.notOk(first.includes(String(server.process.pid)), 'share the port, and the first process only watches them')

  const crash = async () => {
    const { text: pid } = await server.send('/home/crash')
    await server.printed(new RegExp(`Worker ${pid} ended with 1`))
    return pid
  }
  const dead = await crash()
  t.notOk((await answeringPids(server, 2)).includes(dead), 'one that dies is replaced')

  app.write({ 'controllers/HomeController.ts': 'export default class {' })
  const before = server.output.length
  await crash()
  const pauses = () => [...server.output.slice(before).matchAll(/another in (\d+) ms/g)].map(([, ms]) => Number(ms))
  await until(() => pauses().length >= 3)
  const [one, two, three] = pauses()
  t.ok(one < two && two < three, 'one that cannot start is tried less and less often', { pauses: pauses() })

  const slow = server.send('/home/slow')
  await server.printed(/began/)
  t.strictSame(await server.stop(), [0, null], 'SIGTERM ends them all')
  t.equal((await slow).brief, '200 finished', 'after the requests in flight')
})

t.test('an app with a problem prints it once and exits 1', async (t) => {
  const app = new TestApp(t, { 'controllers/HomeController.ts': 'export default class {' })
  const { code, output } = await app.run(['start', '--workers', '3', '--port', '0', '--host', '127.0.0.1'])
  t.equal(code, 1)
  t.strictSame(output.match(/syntax-error/g), ['syntax-error'])
})
