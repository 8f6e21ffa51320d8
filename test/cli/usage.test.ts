import fs from 'node:fs'
import t from 'tap'
import { PROJECT, TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'

const app = new TestApp(t, {})
const COMMANDS = ['dev', 'start', 'routes', 'explain', 'check', 'test', 'openapi', 'init', 'make', 'run']

t.test('--help lists the commands', async (t) => {
  const { code, out } = await app.run(['--help'])
  t.equal(code, 0)
  t.strictSame(
    [...out.matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name),
    [...COMMANDS, 'help'],
  )
  contains(t, out, 'explain [verb] <url>')
})

t.test('each command has --help, which does nothing else', async (t) => {
  for (const name of COMMANDS) {
    const { code, out } = await app.run([name, '--help'])
    hasFields(t, { code, out }, { code: 0, out: new RegExp(`^Usage: wayfold ${name} `) }, name)
  }
  t.strictSame(fs.readdirSync(app.root), ['node_modules'])
})

t.test("--version prints the package's", async (t) => {
  const { version } = JSON.parse(fs.readFileSync(`${PROJECT}/package.json`, 'utf8'))
  t.equal((await app.run(['--version'])).out, `${version}\n`)
})

const WRONG = [
  [[], /Usage: wayfold/],
  [['rotes'], /unknown command 'rotes'[^]*Did you mean routes/],
  [['routes', '--jsno'], /unknown option '--jsno'[^]*--json/],
  [['routes', '--filter', 'a..b'], /a\.\.b is not a name pattern/],
  [['check', 'nowhere'], /There is no folder .*nowhere/],
  [['dev', '--port', '70000'], /whole number from 0 to 65535/],
  [['dev', '--port', 'http', '--port', '0'], /whole number from 0 to 65535/],
  [['dev', '--port'], /argument missing/],
  [['dev', '--prot', '0'], /unknown option '--prot'/],
  [['dev', '.', 'other'], /too many arguments/],
  [['explain', 'PSOT', '/x'], /not an HTTP verb\. Did you mean "POST"/],
  [['explain', 'POST'], /The URL is missing/],
  [['explain', '/x', 'my-app'], /--dir/],
  [['make', 'model', 'boat'], /controller, page, middleware, command/],
]

for (const [args, wanted] of WRONG) {
  t.test(`"wayfold ${args.join(' ')}" gets a message and no stack`, async (t) => {
    const { code, out, err } = await app.run(args)
    t.strictSame({ code, out }, { code: 1, out: '' })
    contains(t, err, wanted)
    t.notMatch(err, /^\s+at /m)
  })
}
