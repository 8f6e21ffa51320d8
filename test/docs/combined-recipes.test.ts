import t from 'tap'
import { contains, hasFields } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { readSteps } from './examples.js'
import { runSteps } from './run-steps.js'

const RECIPES = ['sessions', 'login', 'flash-messages', 'htmx', 'languages']

t.test('the recipes work in one app, and keep the language', async (t) => {
  const steps = RECIPES.flatMap((name) => readSteps(`docs/recipes/${name}.md`))
  const app = await runSteps(
    t,
    steps.filter(({ kind }) => kind !== 'request'),
  )
  const guard = "blocks: [{ prefix: '/admin', middleware: ['auth'] }]"
  app.write({
    'routes.ts': app.read('routes.ts').replace("views: 'views'", `$&, ${guard}`),
    'views/towns/[town].njk': '{% extends "layouts/site.njk" %}',
  })
  const server = await app.serve('start')
  const leadsTo = async (request, options, location) => {
    const response = await server.send(request, options)
    hasFields(t, response, { headers: { location } }, request)
    return response
  }

  contains(t, (await server.send('/de/towns/Ulm')).text, '<a href="/towns/Ulm">English</a>', 'a page with a parameter')
  hasFields(t, await server.send('/de/absent', { headers: HTML }), { status: 404, text: /<html lang="de">/ })
  await leadsTo('/de/admin', {}, '/de/login?next=%2Fde%2Fadmin')
  const login = await leadsTo('POST /de/login', { form: 'name=ines&password=example' }, '/de/admin')
  const headers = { cookie: login.headers['set-cookie'][0].split(';')[0] }
  await leadsTo('POST /de/profile', { headers }, '/de/profile')
  contains(t, (await server.send('/de/profile', { headers })).text, 'Saved')
  contains(t, (await server.send('/de/todos')).text, 'hx-post="/de/todos"')
  await leadsTo('POST /de/todos', { form: 'title=Mop' }, '/de/todos')
  contains(t, (await server.send('/de/admin', { headers })).text, 'action="/de/login?_method=DELETE"')
  await leadsTo('POST /de/login?_method=DELETE', { headers }, '/de/login')
})
