import { spawnSync } from 'node:child_process'
import t from 'tap'
import { cleanEnv, COMMAND, TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { classWith, configWith } from '../support/sources.js'

const head = `
  import { createRequire } from 'node:module'
  const loaded = () => Object.keys(createRequire(import.meta.url).cache).some((file) => /node_modules.fastify./.test(file))`
const app = new TestApp(t, {
  'wayfold.config.ts': configWith(`{
    bindings: { Item: (id) => id },
    setup(app) { app.addHook('onClose', async () => console.log('closed')) },
  }`),
  'commands/OtherCommand.ts': classWith('index() {}', `console.log('the other command was imported')`),
  'commands/TermCommand.ts': classWith(
    `light() { return 'fastify: ' + loaded() }
    bound(item: Item) { return 'fastify: ' + loaded() }
    heavy(app) { return 'fastify: ' + loaded() }
    endless(io) { for (let n = 1; ; n++) io.out(n + '\\n') }
    large(io) { setInterval(() => {}, 1000); io.out('a'.repeat(2e6)); io.err('b'.repeat(2e6)); return 'c'.repeat(2e6) }
    async wait(app, io) { io.out('waiting\\n'); await new Promise(() => setInterval(() => {}, 1000)) }
    busy(io) { io.out('waiting\\n'); for (;;); }
    async read(io) { return JSON.stringify([await io.input(), await io.input()]) }
    paint(io) { return io.style(['bold', 'red'], 'hot') }`,
    head,
  ),
  'tool.mjs': `import { runCommand } from 'wayfold'
    const options = { root: import.meta.dirname, name: 'tool', help: 'A tool of its own.' }
    process.exit(await runCommand(process.argv.slice(2), options))`,
  'repeat.mjs': `import { runCommand } from 'wayfold'
    for (let turn = 0; turn < Number(process.argv[2]); turn++) await runCommand(['term:read'])`,
  'embedded.mjs': `import { runCommand } from 'wayfold'
    await runCommand(['term:read'], { io: { input: async () => 'given' } })
    await runCommand(['term:paint'], { io: { style: (styles, text) => styles + ':' + text } })
    await runCommand(['term:read', '--help'], { help: (text) => text.split('\\n')[0].toUpperCase() + '\\n' })
    console.log(await runCommand([], { root: 'nowhere', io: { err: (text) => console.log(text.slice(0, 18)) } }))`,
})

t.test('other commands stay unloaded, and so does Fastify without `app`', async (t) => {
  t.equal((await app.run(['run', 'term:light'])).output, 'fastify: false\n')
  t.equal((await app.run(['run', 'term:bound', '1'])).output, 'fastify: false\n')
  t.equal((await app.run(['run', 'term:heavy'])).output, 'closed\nfastify: true\n')
  t.notMatch((await app.run(['run'])).output, 'was imported')
})

t.test('a closed pipe ends an endless command quietly', { skip: process.platform === 'win32' }, async (t) => {
  const script = '{ "$0" "$1" run term:endless; echo "exit $?" >&2; } | head -n 100000 | tail -n 1'
  const options = { cwd: app.root, env: cleanEnv(), encoding: 'utf8', timeout: 60_000 }
  const { stdout, stderr } = spawnSync('sh', ['-c', script, process.execPath, COMMAND], options)
  t.strictSame({ stdout, stderr }, { stdout: '100000\n', stderr: 'exit 0\n' })
})

t.test('large output is all written before the exit, which no timer holds up', async (t) => {
  for (const program of [[COMMAND, 'run'], ['tool.mjs']]) {
    const { code, out, err } = await app.node([...program, 'term:large'])
    t.strictSame([code, out.length, err.length], [0, 4e6 + 1, 2e6])
  }
})

t.test('a signal closes the app', async (t) => {
  for (const [signal, code] of Object.entries({ SIGINT: 130, SIGTERM: 143 })) {
    const child = app.spawn([COMMAND, 'run', 'term:wait'])
    await child.printed(/waiting/)
    t.strictSame(await child.stop(signal), [code, null])
    t.equal(child.output, 'waiting\nclosed\n')
  }
})

t.test('Ctrl-C stops a command that is in a busy loop', async (t) => {
  const child = app.spawn([COMMAND, 'run', 'term:busy'])
  await child.printed(/waiting/)
  t.strictSame(await child.stop('SIGINT'), [null, 'SIGINT'])
})

t.test('input gives lines and then null, across commands', async (t) => {
  const { out } = await app.node(['repeat.mjs', '3'], { input: 'one\r\n\nlast é' })
  t.equal(out, '["one",""]\n["last é",null]\n[null,null]\n')
})

t.test('input gives a line as it comes, and does not keep the process alive', async (t) => {
  const child = app.spawn(['repeat.mjs', '2'])
  child.process.stdin.write('a\nb\n')
  await child.printed(/\["a","b"\]/)
  child.process.stdin.write('c\nd\n')
  t.strictSame(await child.ended, [0, null])
  t.equal(child.out, '["a","b"]\n["c","d"]\n')
})

t.test('style colours a terminal, but not a pipe, nor under NO_COLOR', async (t) => {
  app.write({ 'as-terminal.mjs': `process.stdout.isTTY = true; await import('./tool.mjs')` })
  const paint = async (script, env) => (await app.node([script, 'term:paint'], { env: { TERM: 'xterm', ...env } })).out
  t.equal(await paint('as-terminal.mjs'), '\x1b[1m\x1b[31mhot\x1b[39m\x1b[22m\n')
  t.equal(await paint('as-terminal.mjs', { NO_COLOR: '1' }), 'hot\n')
  t.equal(await paint('tool.mjs'), 'hot\n')
})

t.test('a stand-alone tool has its own name and help, and works from any folder', async (t) => {
  const tool = (...args) => app.node([app.path('tool.mjs'), ...args], { cwd: app.scratch })
  hasFields(t, await tool(), { code: 0, out: /^A tool of its own\.\n\nUsage: tool <command>[^]*term:paint/ })
  const wrong = await tool('term:paint', 'extra')
  hasFields(t, wrong, { code: 64, err: /\nUsage: tool term:paint/ })
  t.notMatch(wrong.output, 'wayfold')
})

t.test('code can stand in for any part of the terminal, and rewrite the help', async (t) => {
  const lines = [
    '["given","given"]',
    'bold,red:hot',
    'USAGE: WAYFOLD RUN TERM:READ [OPTIONS]',
    'There is no folder',
    '70',
  ]
  t.equal((await app.node(['embedded.mjs'])).output, `${lines.join('\n')}\n`)
})

t.test('make writes a command that is then listed', async (t) => {
  t.equal((await app.run(['make', 'command', 'jobs/tidy'])).code, 0)
  t.match((await app.run(['run'])).out, /jobs:tidy/)
})
