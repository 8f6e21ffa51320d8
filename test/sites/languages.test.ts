import t from 'tap'
import { checkOutput, inBothModes } from '../support/app.js'
import { contains } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { classWith, configWith, routesWith } from '../support/sources.js'

const LINKS = `{{ params.lang }} {{ url('help') }} {{ url('help', { lang: null }) }} {{ url('help', { lang: undefined }) }}`

for (const prefix of [`prefix: '/:lang?', constraints: { lang: 'en|de' }`, `prefix: '[/{lang:en|de}]'`]) {
  const files = {
    'routes.ts': routesWith(`{ blocks: [
      { ${prefix}, defaults: { lang: 'en' }, controllers: 'controllers', views: 'views', blocks: [{ prefix: '/shop' }] },
      { prefix: '/teams/:team', routes: { '/board': { name: 'board', use: (ctx) => ctx.url('board', { team: null }) } } },
    ] }`),
    'controllers/CartController.ts': classWith(
      `crash() { throw new HttpError(403) }`,
      `import { HttpError } from 'wayfold'`,
    ),
    'views/help.njk': LINKS,
    'views/errors/404.njk': `${LINKS}{{ params.team }}`,
    'views/errors/405.njk': LINKS,
    'views/errors/error.njk': LINKS,
  }
  inBothModes(t, `a language prefix, as ${prefix}`, files, async (t, server) => {
    const [german, english] = ['de /de/help /help /de/help', 'en /help /help /help']
    const pages = {
      '/de/help': `200 ${german}`,
      '/help': `200 ${english}`,
      '/de': `404 ${german}`,
      '/de/absent/too': `404 ${german}`,
      '/de/shop/absent': `404 ${german}`,
      'POST /de/help': `405 ${german}`,
      '/de/cart/crash': `403 ${german}`,
      '/absent': `404 ${english}`,
      '/fr/help': `404 ${english}`,
      '/teams/red/absent': '404  /help /help /helpred',
      '/teams/red/board': '200 /teams/red/board',
    }
    for (const [line, wanted] of Object.entries(pages))
      t.equal((await server.send(line, { headers: HTML })).brief, wanted, line)
  })
}

const open = {
  'wayfold.config.ts': configWith(`{ matchers: [
    (ctx) => ctx.request.url === '/old/page' && { use: (ctx) => ctx.params.lang, defaults: { lang: 'fr' } },
  ] }`),
  'routes.ts': routesWith(`{ blocks: [{ prefix: '/:lang?', views: 'views' }] }`),
  'views/help.njk': '',
  'views/errors/404.njk': `{{ url('help') }}`,
}
inBothModes(t, "a prefix that takes any text does not take a missing page's name", open, async (t, server) => {
  t.equal((await server.send('/absent', { headers: HTML })).brief, '404 /help')
  t.equal((await server.send('/de/absent', { headers: HTML })).brief, '404 /de/help')
  t.equal((await server.send('/old/page')).brief, '200 fr', "nor does it replace a matcher's parameter")
})

t.test('a prefix with a parameter and no routes says what to add', async (t) => {
  const check = (block, code = 0) =>
    checkOutput(
      t,
      {
        'routes.ts': routesWith(`{ blocks: [${block}] }`),
        'views/help.njk': '',
        'controllers/AController.ts': classWith(''),
      },
      code,
    )
  const fix = `add controllers: 'controllers' and views: 'views' to the block`
  for (const block of [`{ prefix: '/:lang?' }`, `{ prefix: '/{lang:en|de}', blocks: [{ prefix: '/shop' }] }`])
    contains(t, await check(block), new RegExp(`unused-prefix\n.*does nothing.*\n.*${fix}[^]*1 warning`))
  const onlyViews = { 'routes.ts': routesWith(`{ blocks: [{ prefix: '/:lang?' }] }`), 'views/help.njk': '' }
  contains(t, await checkOutput(t, onlyViews, 0), `add views: 'views' to the block`)
  contains(t, await check(`{ prefix: '/:lang?', middleware: [() => {}] }`, 1), new RegExp(`empty-block\n.*\n.*${fix}`))
  for (const block of [
    `{ prefix: '/:lang?', views: 'views' }`,
    `{ prefix: '/:lang?', blocks: [{ routes: { '/': () => '' } }] }`,
  ])
    contains(t, await check(block), '0 problems, 0 warnings')
})
