import t from 'tap'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { selfNamed, testRules } from './expect.js'

/** Asserts `{ 'VERB /path': 'status value' }` for one header. */
const header = (name, table) => async (t, server) => {
  for (const [line, wanted] of Object.entries(table)) {
    const { status, headers } = await server.send(line)
    t.equal(`${status} ${headers[name] ?? ''}`.trim(), wanted, line)
  }
}

const files = {
  'routes.ts': routesWith(
    `{
      routes: {
        '/rank/*rest': say('rest'),
        '/rank/:plain': say('plain'),
        '/rank/{code:[A-Z]+}': say('constrained'),
        '/rank/v:version': say('mixed'),
        '/rank/NEW': say('literal'),
        '/rank/NEW/end': say('literal end'),
        '/rank/:plain/back': say('backtracked'),
        '/left/a/:any': say('left literal'),
        '/left/:any/b': say('right literal'),
        '/both/{a:[a-m]+}': say('first'),
        '/both/{b:[a-z]+}': say('second'),
        '/kind/one': say('explicit'),
        '/verb/fixed': { method: 'POST', use: say('post') },
        '/verb/:any': { use: { GET: say('get'), DELETE: say('delete'), PUT: say('put'), PATCH: say('patch') } },
      },
      blocks: [{ subdomain: 'api', routes: { '/kind/one': say('api') } }],
    }`,
    'const say = (text) => () => text',
  ),
  'controllers/EchoController.ts': classWith(`
    get(value: string) { return value }
    post() { return 'posted' }
    all(...values: string[]) { return values }
  `),
  'controllers/KindController.ts': classWith(`
    one() { return 'action' }
    get(id: number) { return 'typed' }
  `),
  'controllers/HomeController.ts': classWith(`index() { return 'action' }`),
  ...selfNamed('index.njk', 'kind/[name].njk', 'map.xml.njk'),
}

testRules(t, files, {
  'each segment is decoded once, after the split': {
    '/echo/a%2Fb': '200 a/b',
    '/echo/a%252Fb': '200 a%2Fb',
    '/echo/a+b%20%C3%A9;c': '200 a+b é;c',
    '/echo/a%3Fb?c=/d': '200 a?b',
    '/%65cho/a': '200 a',
    '/echo%2Fa': 404,
  },
  'bad encoding, NUL and dot segments get 400': {
    ...Object.fromEntries(
      ['%', '%zz', '%C3', '%C0%AF', 'a%00', '.', '..', '%2e%2E', '../echo/a'].map((text) => [`/echo/${text}`, 400]),
    ),
    '/echo/...': '200 ...',
  },
  'empty segments match nothing': {
    '//': 404,
    '//echo/a': 404,
    '/echo//a': 404,
    '/echo/all/a//b': 404,
    '/echo/a//': 404,
  },
  'paths are case-sensitive': { '/Echo/a': 404, '/rank/new': '200 plain' },
  'an absolute target is matched by its path': {
    'http://localhost/echo/a?b': '200 a',
    'http://localhost': '200 action',
  },
  'the host picks the routes': async (t, server) => {
    t.equal((await server.send('/kind/one', { host: 'api.localhost' })).brief, '200 api')
    t.equal((await server.send('/echo/a', { host: 'api.localhost' })).status, 404)
  },
  'a literal, then a checked parameter, then a plain one, then a catch-all': {
    '/rank/NEW': '200 literal',
    '/rank/OLD': '200 constrained',
    '/rank/v2': '200 mixed',
    '/rank/x': '200 plain',
    '/rank/x/y': '200 rest',
    '/rank': '200 rest',
    '/kind/7': '200 typed',
    '/kind/seven': '200 kind/[name].njk',
  },
  'the leftmost segment decides, and a dead end is backed out of': {
    '/left/a/b': '200 left literal',
    '/rank/NEW/back': '200 backtracked',
    '/rank/NEW/other': '200 rest',
  },
  'routes.ts ranks above controllers, and those above pages': { '/kind/one': '200 explicit', '/': '200 action' },
  'of two constraints, the first declared is tried first': { '/both/abc': '200 first', '/both/xyz': '200 second' },
  'the best route for the verb answers': { '/verb/fixed': '200 get', 'POST /verb/fixed': '200 post' },
  'HEAD falls back to GET': header('content-length', { 'HEAD /echo/four': '200 4' }),
  'other verbs are listed in Allow': header('allow', {
    'POST /verb/x': '405 DELETE, GET, HEAD, OPTIONS, PATCH, PUT',
    'OPTIONS /verb/fixed': '204 DELETE, GET, HEAD, OPTIONS, PATCH, POST, PUT',
    'HEAD /echo': '405 OPTIONS, POST',
    'PROPFIND /echo/a': '405 GET, HEAD, OPTIONS',
    'OPTIONS /nowhere': '404',
  }),
  'only a POST may name another verb, and only PUT, PATCH or DELETE': {
    'POST /verb/x?_method=DELETE': '200 delete',
    'POST /verb/x?_method=put': '200 put',
    'POST /verb/x?a=1&_method=PATCH': '200 patch',
    'POST /verb/x?_method=GET': 405,
    'POST /echo?_method=PUT': 405,
    '/verb/x?_method=DELETE': '200 get',
    'PUT /verb/x?_method=DELETE': '200 put',
  },
  'a final slash is redirected away, if the URL would match without it': header('location', {
    '/echo/a%2Fb/?c=%20&d': '308 /echo/a%2Fb?c=%20&d',
    'POST /echo/': '308 /echo',
    '/echo/all/a/': '308 /echo/all/a',
    '/echo/\\a/': '308 /echo/%5Ca',
    '/nowhere/': '404',
    '//echo/': '404',
  }),
})

t.test('with trailingSlash', async (t) => {
  const slashed = {
    ...files,
    'wayfold.config.ts': configWith('{ trailingSlash: true }'),
    'views/links.njk': `{{ url('echo.get', { value: 'a' }) }} {{ url('echo.get', { value: 'a.txt' }) }} {{ url('home.index') }}`,
    'public/NOTICE': 'notice',
  }
  testRules(t, slashed, {
    'the slash is added': header('location', { '/echo/a?b': '308 /echo/a/?b', '/echo/a/': '200', '/nowhere': '404' }),
    'the root, files and names with an extension get none': header('location', {
      '/': '200',
      '/NOTICE': '200',
      '/map.xml': '200',
      '/map.xml/': '308 /map.xml',
    }),
    'url() agrees': { '/links/': '200 /echo/a/ /echo/a.txt /' },
  })
})
