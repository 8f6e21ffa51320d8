// The endpoints of the RealWorld API, from folders and signatures alone.
import t from 'tap'
import { inBothModes, TestApp } from '../support/app.js'
import { classWith, configWith } from '../support/sources.js'

const TYPES = `interface Article {}; interface Profile {}; interface Member {}`

/** Each action answers with its name and its arguments. */
const controller = (...signatures) =>
  classWith(signatures.map((one) => `${one} { return ['${one.split('(')[0]}', ...arguments] }`).join('\n'), TYPES)

const FILES = {
  'wayfold.config.ts': configWith(`{
    bindings: { Article: (slug) => 'article ' + slug, Profile: (name) => 'profile ' + name },
    services: { Member: () => 'me' },
  }`),
  'controllers/api/UsersController.ts': controller('post()', 'postLogin()'),
  'controllers/api/UserController.ts': controller('get(me: Member)', 'put(me: Member)'),
  'controllers/api/ProfilesController.ts': controller('get(username: Profile)'),
  'controllers/api/profiles/[username]/FollowController.ts': controller(
    'post(username: Profile, me: Member)',
    'delete(username: Profile, me: Member)',
  ),
  'controllers/api/ArticlesController.ts': controller(
    'index()',
    'feed(me: Member)',
    'post(me: Member)',
    'get(slug: Article)',
    'put(slug: Article)',
    'delete(slug: Article)',
  ),
  'controllers/api/articles/[slug]/CommentsController.ts': controller(
    'index(slug: Article)',
    'post(slug: Article, me: Member)',
    'delete(slug: Article, id: number)',
  ),
  'controllers/api/articles/[slug]/FavoriteController.ts': controller('post(slug: Article)', 'delete(slug: Article)'),
  'controllers/api/TagsController.ts': controller('index()'),
}

const ENDPOINTS = {
  'POST /api/users/login': ['postLogin'],
  'POST /api/users': ['post'],
  'GET /api/user': ['get', 'me'],
  'PUT /api/user': ['put', 'me'],
  'GET /api/profiles/{username}': ['get', 'profile ada'],
  'POST /api/profiles/{username}/follow': ['post', 'profile ada', 'me'],
  'DELETE /api/profiles/{username}/follow': ['delete', 'profile ada', 'me'],
  'GET /api/articles': ['index'],
  'GET /api/articles/feed': ['feed', 'me'],
  'POST /api/articles': ['post', 'me'],
  'GET /api/articles/{slug}': ['get', 'article tides'],
  'PUT /api/articles/{slug}': ['put', 'article tides'],
  'DELETE /api/articles/{slug}': ['delete', 'article tides'],
  'GET /api/articles/{slug}/comments': ['index', 'article tides'],
  'POST /api/articles/{slug}/comments': ['post', 'article tides', 'me'],
  'DELETE /api/articles/{slug}/comments/{id}': ['delete', 'article tides', 3],
  'POST /api/articles/{slug}/favorite': ['post', 'article tides'],
  'DELETE /api/articles/{slug}/favorite': ['delete', 'article tides'],
  'GET /api/tags': ['index'],
}
const VALUES = { username: 'ada', slug: 'tides', id: 3 }

inBothModes(t, 'all 19 answer with no routes.ts', FILES, async (t, server) => {
  for (const [endpoint, wanted] of Object.entries(ENDPOINTS)) {
    const { json } = await server.send(endpoint.replace(/\{(\w+)\}/g, (_, name) => VALUES[name]))
    t.strictSame(json, wanted, endpoint)
  }
})

t.test('OpenAPI lists exactly those', async (t) => {
  const { paths } = JSON.parse((await new TestApp(t, FILES).run(['openapi'])).out)
  const listed = Object.entries(paths).flatMap(([path, verbs]) =>
    Object.keys(verbs).map((verb) => `${verb.toUpperCase()} ${path}`),
  )
  t.equal(listed.length, 19)
  t.strictSame(listed.sort(), Object.keys(ENDPOINTS).sort())
})
