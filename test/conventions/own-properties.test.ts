import fs from 'node:fs'
import t from 'tap'
import { inBothModes, PROJECT } from '../support/app.js'
import { failsWith } from '../support/failures.js'
import { classWith, configWith, routesWith } from '../support/sources.js'

// prettier-ignore
const DOCUMENTED = [
  'app', 'asset', 'body', 'cookie', 'cookies', 'data', 'error', 'event', 'file', 'forward', 'header', 'html', 'isRoute', 'json', 'log', 'output',
  'params', 'query', 'rawBody', 'redirect', 'reply', 'request', 'route', 'settings', 'signal', 'state', 'status', 'text', 'url',
  'view',
]
// Every word in the source of the private state, so that a member added there later is tried too.
const stateWords = fs.readFileSync(`${PROJECT}/server/request/state.ts`, 'utf8').match(/\b[a-z]\w+/g)
const NAMES = [...new Set(['site', 'sent', 'target', 'entered', 'refusal', 'rawReply', ...stateWords])].filter(
  (name) => !DOCUMENTED.includes(name) && name !== 'constructor',
)

const files = {
  'wayfold.config.ts': configWith(`{ create: (Class) => new Class(), bindings: { Kiln: (id) => ({ id }) } }`),
  'routes.ts': routesWith(
    `{ middleware: [{ async before(ctx) { for (const name of names) ctx[name] = await 'own' }, between() {}, after() {} }],
      routes: { '/members': { use: (ctx) => members(ctx), middleware: [] }, '/moved': (ctx) => ctx.forward('kilns.index') } }`,
    `const names = ${JSON.stringify(NAMES)}
    const members = (ctx) => [ctx, Object.getPrototypeOf(ctx)].flatMap(Object.getOwnPropertyNames)
      .filter((name) => name !== 'constructor' && ctx[name] !== 'own').sort()`,
  ),
  'controllers/KilnsController.ts': classWith(`
    index(ctx) { ctx.cookie('a', 'b'); return { site: ctx.site } }
    post(kiln: Kiln, body: { heat: number }, ctx) { ctx.status(201); return [kiln.id, body.heat, ctx.sent] }
    crack() { throw new Error('cracked') }`),
  'views/kilns/index.njk': `{{ site }} {{ url('kilns.crack') }} {{ view('partials/inner') }}`,
  'views/partials/inner.njk': 'inner',
}

inBothModes(t, 'ctx has only its documented members, and takes any others', files, async (t, server) => {
  t.strictSame((await server.send('/members')).json, DOCUMENTED)
  t.equal((await server.send('/kilns')).brief, '200 own /kilns/crack inner')
  t.equal((await server.send('/moved')).brief, '200 own /kilns/crack inner')
  t.equal((await server.send('POST /kilns/7', { form: 'heat=900' })).brief, '201 ["7",900,"own"]')
  await failsWith(t, server, '/kilns/crack', /cracked/)
  t.equal((await server.send('/none')).status, 404)
})
