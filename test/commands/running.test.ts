import t from 'tap'
import { checkOutput, TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { classWith, configWith } from '../support/sources.js'
import { runAll } from './helpers.js'

t.test('names, help and results', async (t) => {
  const app = new TestApp(t, {
    'commands/BaseCommand.ts': classWith('inherited() {}'),
    'commands/helper.ts': classWith('index() {}'),
    'commands/mail/APIKeysCommand.ts': `import Base from '../BaseCommand'
      export class APIKeysCommand extends Base {
        /** Show the keys. */
        index() { return 'index' }
        getAll = () => 'arrow'
        /**
         * Send one key.
         *
         * It goes by mail.
         * @param to - Who gets it.
         */
        send(to: string, /** How. */ by: 'post' | 'air' = 'air', options: {
          /** Say more. @short v @count */ verbose?: number
          /** The sender. */ from: string
          /** @default true */ sign?: boolean
        }) {}
        private a() {} protected b() {} _c() {} static d() {} get e() { return 1 }
      }`,
    'commands/give.command.js': classWith(`
      code(n = 0) { return n }
      async text() { return 'a' }
      line() { return 'a\\n' }
      nothing() {}
      data() { return { n: 1n } }
      parts(io) { io.out('a'); io.out('b'); io.err('c') }
      async fail() { throw new Error('no luck', { cause: 'rain' }) }`),
  })
  const hidden = ['a', 'b', 'c', 'd', 'e', 'inherited', 'constructor'].map((name) => `mail:api-keys:${name}`)
  const unknown = [...hidden, 'base:inherited', 'helper', '__proto__', 'give:txet', 'give', 'send']
  const given = ['code 3', 'code 256', 'text', 'line', 'nothing', 'data', 'parts', 'fail'].map((end) => `give:${end}`)
  const named = ['mail:api-keys', 'mail:api-keys:get-all', 'mail:api-keys:send --help']
  const results = await runAll(app, ['', '--help', ...named, ...unknown, ...given])

  t.test('folders, the class and the method make the name', async (t) => {
    t.equal(results.get('mail:api-keys').out, 'index\n')
    t.equal(results.get('mail:api-keys:get-all').out, 'arrow\n')
  })

  t.test('what is not a public method of the class is no command', async (t) => {
    for (const line of unknown)
      hasFields(t, results.get(line), { code: 64, err: /no command[^]*Usage: wayfold run/ }, line)
    contains(t, results.get('give:txet').err, 'Did you mean give:text?')
    contains(t, results.get('give').err, 'Did you mean give:code or ')
    contains(t, results.get('send').err, 'Did you mean mail:api-keys:send?')
  })

  t.test('the list has each command with its summary', async (t) => {
    const { code, out } = results.get('')
    t.equal(code, 0)
    t.match(
      out,
      /\n {2}mail:api-keys +Show the keys\.\n {2}mail:api-keys:get-all\n {2}mail:api-keys:send +Send one key\.\n\n/,
    )
    t.strictSame(results.get('--help'), results.get(''))
  })

  t.test('--help is written from the signature and its comments', async (t) => {
    const { code, out } = results.get('mail:api-keys:send --help')
    t.equal(code, 0)
    const expected = [
      'Usage: wayfold run mail:api-keys:send [options] <to> [by]',
      'Send one key. It goes by mail.',
      'to Who gets it.',
      'by How. (one of post, air; default: air)',
      '-v, --verbose Say more. (can be repeated)',
      '--from <value> The sender. (required)',
      '--no-sign',
    ]
    for (const part of expected) contains(t, out.replace(/\s+/g, ' '), part)
  })

  t.test('a number is the exit code, and anything else is printed', async (t) => {
    t.strictSame(results.get('give:code 3'), { code: 3, out: '', err: '' })
    hasFields(t, results.get('give:code 256'), { code: 70, err: /from 0 to 255/ })
    for (const line of ['give:text', 'give:line']) t.strictSame(results.get(line), { code: 0, out: 'a\n', err: '' })
    t.strictSame(results.get('give:nothing'), { code: 0, out: '', err: '' })
    t.strictSame(JSON.parse(results.get('give:data').out), { n: '1' })
    t.strictSame(results.get('give:parts'), { code: 0, out: 'ab', err: 'c' }, 'io writes as given')
  })

  t.test('a thrown error is 70, with its place and its cause', async (t) => {
    const { code, out, err } = results.get('give:fail')
    t.strictSame({ code, out }, { code: 70, out: '' })
    t.match(err, /^no luck\n {2}at commands\/give.command.js:9\n[^]*Caused by: 'rain'\n$/)
  })
})

t.test("a command has the server's config, .env, url(), bindings and container", async (t) => {
  const app = new TestApp(t, {
    '.env': 'APP_URL=https://shop.example\nFLAVOUR=mint',
    'wayfold.config.ts': configWith(`{
      bindings: { Item: (id) => (id === '1' ? { name: 'tea' } : undefined) },
      create: (Class, ctx) => new Class(ctx.settings.shop),
      settings: { shop: 'corner' },
      setup(app) { app.addHook('onClose', async () => { globalThis.closed = (globalThis.closed ?? 0) + 1 }) },
    }`),
    'controllers/ItemsController.ts': classWith('show(id: number) { return { id } }'),
    'commands/ShopCommand.ts': classWith(`
      constructor(private shop) {}
      about() { return [this.shop, process.env.FLAVOUR, process.env.NODE_ENV].join() }
      link(id: number, app) { return app.url('items.show', { id }, { absolute: true }) }
      async ask(app) { return (await app.inject('/items/show/2')).body }
      fail(app) { throw new Error('late') }
      closed() { return String(globalThis.closed) }
      item(item: Item) { return item.name }`),
  })
  const lines = ['about', 'link 7', 'ask', 'fail', 'closed', 'item 1', 'item 2'].map((end) => `shop:${end}`)
  const [about, link, ask, fail, closed, item, noItem] = (await runAll(app, lines)).values()
  t.equal(about.out, 'corner,mint,production\n')
  t.equal(link.out, 'https://shop.example/items/show/7\n')
  t.equal(ask.out, '{"id":2}\n')
  t.equal(fail.code, 70)
  t.equal(closed.out, '3\n', 'the app is closed after each command that had it, also one that threw')
  t.equal(item.out, 'tea\n')
  hasFields(t, noItem, { code: 64, err: /^<item> is "2", but there is no such Item\.\n/ })
})

const MISTAKES = [
  ['a(o: { /** @short x */ one?: boolean; /** @short x */ two?: boolean }) {}', /bad-option\n.*"one" and "two".* -x/],
  ['b(o: { dryRun?: boolean }, p: { dry_run?: boolean }) {}', /bad-option\n.*both --dry-run/],
  ['c(o: { /** @short xy */ one?: boolean }) {}', /bad-option\n.*one letter/],
  ['d(o: { help?: boolean }) {}', /bad-option\n.*--help/],
  ['e(o: { a__b?: boolean }) {}', /bad-option\n.*--a--b/],
  ['f(when: Map<string, string>) {}', /unreadable-type\n.*"when".*Map/],
  ['g(o: { deep?: { a: string } }) {}', /unreadable-type\n.*option "deep"/],
  ['h(o: { /** @count */ loud?: boolean }) {}', /unreadable-type\n.*\n.*@count is a number/],
  ['i(o: Record<string, string>) {}', /unreadable-type\n.*any key/],
  ['j(o = { force: false }) {}', /unreadable-type\n.*\n.*Write out the type/],
  ['k(ctx) {}', /unreadable-type\n.*\n.*Take "app"/],
]
const mistaken = {
  'commands/BadCommand.ts': classWith(`${MISTAKES.map(([member]) => member).join('\n')}\nfine() { return 'fine' }`),
  'commands/BrokenCommand.ts': 'export default class {',
  'commands/ThrowsCommand.ts': classWith('index() {}', `throw new Error('at load')`),
  'commands/DbCommand.ts': classWith('seed() {}'),
  'commands/db/SeedCommand.ts': classWith('index() {}'),
}

t.test('check finds the mistakes in commands', async (t) => {
  const output = await checkOutput(t, mistaken)
  for (const [index, [member, { source }]] of MISTAKES.entries()) {
    t.match(output, new RegExp(`commands/BadCommand.ts:${index + 2}  ${source}`), member)
  }
  for (const pattern of [
    /BrokenCommand.ts:1 +syntax-error/,
    /load-failed\n.*at load/,
    /duplicate-command\n.*"db:seed"/,
  ]) {
    contains(t, output, pattern)
  }
})

t.test('a mistake stops its own command, and no other', async (t) => {
  const stopped = { 'bad:a': /bad-option/, broken: /syntax-error/, throws: /at load/, 'db:seed': /duplicate-command/ }
  const results = await runAll(new TestApp(t, mistaken), ['bad:fine', '', ...Object.keys(stopped)])
  t.strictSame(results.get('bad:fine'), { code: 0, out: 'fine\n', err: '' })
  hasFields(t, results.get(''), { code: 0, out: /bad:fine/, err: /syntax-error/ })
  for (const [line, err] of Object.entries(stopped)) hasFields(t, results.get(line), { code: 70, err }, line)
})
