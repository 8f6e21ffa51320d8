import t from 'tap'
import { checkOutput, TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { configWith, routesWith } from '../support/sources.js'

/** Each mistake is on a line of its own, from line 3. */
const linesOf = (mistakes) => `{\n${mistakes.map(([source]) => `${source},\n`).join('')}}`

function assertReported(t, output, file, mistakes) {
  const reports = output.split(/^(?=\S+:\d+ )/m)
  for (const [index, [source, code, words]] of mistakes.entries()) {
    const report = reports.find((one) => one.startsWith(`${file}:${index + 3}  ${code}`))
    contains(t, report, words, source, { output })
  }
}

t.test('mistakes in rules are problems, each with its line and a fix', async (t) => {
  const mistakes = [
    [`when: { qeury: { a: true } }, status: 204`, 'unknown-condition', 'Did you mean "query"?'],
    [`when: { any: [{ plann: 1 }] }, status: 204`, 'unknown-condition', 'Did you mean "plan"?'],
    [`when: { url: { hots: 'a' } }, status: 204`, 'unknown-condition', 'Did you mean "host"?'],
    [`when: 'mobile', status: 204`, 'unknown-condition', 'an object or a function'],
    [`when: { all: {} }, status: 204`, 'unknown-condition', 'a list of conditions'],
    [`when: { query: 'a' }, status: 204`, 'unknown-condition', 'must map names to tests'],
    [`when: { query: { a: false } }, status: 204`, 'unknown-condition', 'inside "not"'],
    [`when: { query: { a: undefined } }, status: 204`, 'unknown-condition', 'not a test'],
    [`when: { query: { a: [] } }, status: 204`, 'unknown-condition', 'not a test'],
    [`when: { query: { a: { matches: '(' } } }, status: 204`, 'unknown-condition', 'not a test'],
    [`when: { query: { a: { contains: 'a', matches: 'b' } } }, status: 204`, 'unknown-condition', 'not a test'],
    [`redirect: '/a/:idd'`, 'unknown-placeholder', 'Did you mean "id"?'],
    [`redirect: '/a?b={qeury.b}'`, 'unknown-placeholder', 'Did you mean "query.b"?'],
    [`redirect: 'https://{team}.example.com'`, 'unknown-placeholder', '"team"'],
    [`redirect: '/wiki/Help:Contents'`, 'unknown-placeholder', 'a backslash'],
    [`status: 204, headers: { a: '{url.pth}' }`, 'unknown-placeholder', 'Did you mean "url.path"?'],
    [`status: 201, headers: { location: '/a/:other' }`, 'unknown-placeholder', '"other"'],
    [`status: 204, cookies: { a: { value: '{query}' } }`, 'unknown-placeholder', '"query"'],
    [`redirect: '/a/{ id }'`, 'bad-pattern', 'not part of a placeholder'],
    [`redirect: '/a[/:id'`, 'bad-pattern', 'never closed'],
    [`redirect: ''`, 'bad-pattern', 'empty'],
    [`redirect: '/a', status: 200`, 'bad-value', 'from 300 to 399'],
    [`status: '404'`, 'bad-value', 'a number from 200 to 599'],
    [`status: 204, headers: { 'a b': '1' }`, 'bad-value', 'name of a header'],
    [`status: 204, cookies: { 'a=b': '1' }`, 'bad-value', 'name of a cookie'],
    [`status: 204, cookies: { a: { value: '1', maxage: 1 } }`, 'unknown-key', 'Did you mean "maxAge"?'],
    [`status: 204, cookies: { a: { value: '1', domain: 'https://a.example' } }`, 'bad-value', 'a host name'],
    [`redirect: '/a', file: 'routes.ts'`, 'bad-target', 'one target'],
    [`file: 'none.pdf'`, 'warning: missing-file', 'none.pdf'],
  ].map(([rule, ...rest], index) => [`'/r${index}/:id': { ${rule} }`, ...rest])
  const output = await checkOutput(t, {
    'wayfold.config.ts': configWith('{ conditions: { plan: () => true } }'),
    'routes.ts': routesWith(`{ routes: ${linesOf(mistakes)} }`),
  })
  assertReported(t, output, 'routes.ts', mistakes)
})

t.test('a forward to no route, a middleware rule with no such parameter and a view class with no data', async (t) => {
  const output = await checkOutput(t, {
    'routes.ts': routesWith(`{ middleware: [{ redirect: '/{lang}' }], routes: { '/a': { forward: 'pagee' } } }`),
    'views/page.njk': '',
    'views/page.view.ts': 'export default { data() {} }',
  })
  t.match(output, /unknown-route[^]*Did you mean "page"/)
  t.match(output, /unknown-placeholder\n.*"lang"/)
  contains(t, output, 'views/page.view.ts:1  bad-view-class')
})

t.test('mistakes in the config and in variables are problems', async (t) => {
  const mistakes = [
    [`trustproxy: true`, 'unknown-key', 'Did you mean "trustProxy"?'],
    [`port: '80'`, 'bad-value', 'from 0 to 65535'],
    [`url: 'example.com'`, 'bad-value', 'a scheme and a host'],
    [`trustedOrigins: ['https://a.example/form']`, 'bad-value', 'no path'],
    [`templateExtensions: ['njk']`, 'bad-value', 'with its dot'],
    [`limits: { bodyy: 1 }`, 'unknown-key', 'Did you mean "body"?'],
    [`watch: { poll: 'yes' }`, 'bad-value', 'true or false'],
    [`engines: { eta() {} }`, 'bad-value', "Write '.eta'"],
    [`conditions: { query() {} }`, 'bad-value', 'built-in'],
    [`matchers: () => {}`, 'bad-value', 'a list'],
    [`on: { 'request.mised'() {} }`, 'matches-nothing', 'Did you mean "request.missed"?'],
    [`environments: { unused: { prot: 1, environments: {} } }`, 'unknown-key', 'Did you mean "port"?'],
  ]
  const app = new TestApp(t, {
    'wayfold.config.ts': configWith(linesOf(mistakes)),
    '.env': '# PORT=3000\nPORT=80a\nKEY=a#b\n',
  })
  const { code, output } = await app.run(['check'], { env: { LOG_LEVEL: 'loud' } })
  t.equal(code, 1)
  assertReported(t, output, 'wayfold.config.ts', mistakes)
  contains(t, output, 'cannot hold "environments"')
  t.match(output, /\.env:2 {2}bad-value\n.*PORT is '80a'/)
  t.match(output, /LOG_LEVEL is 'loud'.*\n.*set in the environment/)
  contains(t, output, '.env:3  warning: unclear-env')
})

t.test('a .env in a legacy code page is refused, not guessed at', async (t) => {
  const output = await checkOutput(t, { '.env': Buffer.from('A=1\nNAME=Café\n', 'latin1') })
  contains(t, output, '.env:2  bad-encoding')
})
