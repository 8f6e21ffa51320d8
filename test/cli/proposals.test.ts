import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith, routesWith } from '../support/sources.js'

const app = new TestApp(t, {
  'controllers/TrainsController.ts': classWith(
    'show(id: number) {}\n getStops(id: number) {}\n old() {}\n private plan() {}\n',
  ),
  'controllers/office/StaffController.ts': classWith('index() {}'),
  'controllers/SharedController.ts': 'export default abstract class SharedController {}',
  'controllers/feed/NewsController.ts': classWith('index() {}'),
  'shop/views/till.njk': 'The till',
  'routes.ts': routesWith(`{
    routes: { '/retired': 'TrainsController@old' },
    blocks: [
      { prefix: '/shop', dir: 'shop' },
      { prefix: '/plain', conventions: 'pages' },
      { prefix: '/shut', conventions: false },
      { prefix: '/depot', subdomain: 'depot' },
      { subdomain: 'feed', controllers: 'controllers/feed' },
      { subdomain: 'status', routes: { '/': () => 'On time' } },
    ],
  }`),
})
const server = await app.serve('dev')

/** Carries a proposal out as a user would, and gives the way to undo it. */
function apply({ action, file, code }) {
  if (action === 'Create') {
    app.write({ [file]: code })
    return () => app.remove(file)
  }
  const before = app.read(file)
  app.write({ [file]: before.replace(/\}\s*$/, () => `\n${code}}\n`) })
  return () => app.write({ [file]: before })
}

const OFFERS = [
  ['/', ['controllers/HomeController.ts', 'views/index.njk']],
  ['POST /', ['controllers/HomeController.ts']],
  ['/fares', ['controllers/FaresController.ts', 'views/fares.njk']],
  ['/fares/off-peak', ['controllers/FaresController.ts', 'views/fares/off-peak.njk']],
  ['/fares/7', ['controllers/FaresController.ts']],
  ['DELETE /fares/7/12', ['controllers/FaresController.ts']],
  ['/fares/007', ['controllers/FaresController.ts']],
  ['/fares/123456789012345678901', ['controllers/FaresController.ts']],
  ['/fares/post-office', ['controllers/FaresController.ts', 'views/fares/post-office.njk']],
  ['/fares/delete', ['controllers/FaresController.ts', 'views/fares/delete.njk']],
  ['/fares/constructor', ['controllers/FaresController.ts', 'views/fares/constructor.njk']],
  ['/a-b-c', ['views/a-b-c.njk']],
  ['/base', ['views/base.njk']],
  ['/emails/welcome', ['controllers/EmailsController.ts']],
  ['/notes.test', []],
  ['/trains/late/9/York', ['controllers/TrainsController.ts']],
  ['PUT /trains/show/9', ['controllers/TrainsController.ts']],
  ['/office/rota', ['controllers/office/RotaController.ts', 'views/office/rota.njk']],
  ['/shop', ['shop/controllers/HomeController.ts', 'shop/views/index.njk']],
  ['/shop/maps', ['shop/controllers/MapsController.ts', 'shop/views/maps.njk']],
  ['/plain/terms', ['views/plain/terms.njk']],
  ['/sitemap.xml', ['views/sitemap.xml.njk']],
  ['/styles/print.css', ['public/styles/print.css']],
  ['/alerts', ['controllers/feed/AlertsController.ts'], 'feed.localhost'],
  ['/depot/sheds', ['controllers/DepotController.ts', 'views/depot/sheds.njk'], 'depot.localhost'],
  ['/depot/sheds', []],
  ['/feed/alerts/today', ['views/feed/alerts/today.njk']],
  ['/history', [], 'status.localhost'],
  ['/shut/door', []],
  ['/shared/list', ['views/shared/list.njk']],
  ['/trains/old', []],
  ['/trains/plan', []],
  ['/trains/stops/1/2', []],
  ['/trains/show/nine', []],
]

for (const [request, files, host] of OFFERS) {
  t.test(`all that is offered for ${request} on ${host ?? 'the main host'} makes it answer`, async (t) => {
    const missed = () => server.settles(request, /^40[45] /, { host })
    const { create } = (await missed()).json
    t.strictSame(
      create.map(({ file }) => file),
      files,
    )
    for (const proposal of create) {
      const undo = apply(proposal)
      t.equal((await server.settles(request, /^200/, { host })).status, 200, proposal.file)
      undo()
      await missed()
    }
  })
}

t.test('a page that is not HTML is offered in its own format', async (t) => {
  const { create } = (await server.send('/times.json')).json
  t.strictSame(JSON.parse(create[0].code), { title: 'Times' })
})
