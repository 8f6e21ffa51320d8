import t from 'tap'
import { inBothModes, TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { classWith, configWith, routesWith } from '../support/sources.js'

const files = {
  'wayfold.config.ts': configWith(`{
    setup(app) { globalThis.fromSetup = app.decorate('motto', 'onward') },
    services: { Motto: (ctx) => ctx.app.motto },
  }`),
  'routes.ts': routesWith(`{ routes: {
    '/names': (ctx) => [ctx.app === globalThis.fromSetup, ...ctx.app.routes('shop.*').map(({ name }) => name)].join(' '),
    '/mail': (ctx) => ctx.app.render('partials/mail'),
    '/own': (ctx) => { ctx.app = 'mine'; return ctx.app },
  } }`),
  'views/shop/cart.njk': '',
  'views/partials/mail.njk': '{{ motto }}',
  'views/partials/mail.view.ts': classWith(`data(ctx) { return { motto: ctx.app.motto } }`),
  'commands/MottoCommand.ts': classWith(
    `shown(app: App, motto: Motto) { return motto }\nbare(motto: Motto) {}`,
    `import type { App } from 'wayfold'`,
  ),
}

inBothModes(t, 'ctx.app is the running app', files, async (t, server) => {
  t.equal((await server.send('/own')).text, 'mine')
  t.equal((await server.send('/names')).text, 'true shop.cart')
  t.equal((await server.send('/mail')).text, 'onward', 'also where there is no request')
  if (server.mode !== 'dev') return
  server.app.write({ 'views/shop/till.njk': '' })
  await server.settles('/names', '200 true shop.cart shop.till')
})

t.test('a command has ctx.app if it takes the app', async (t) => {
  const app = new TestApp(t, files)
  t.equal((await app.run(['run', 'motto:shown'])).output, 'onward\n')
  contains(t, (await app.run(['run', 'motto:bare'])).err, 'A command starts one if it takes "app: App"')
})

t.test('an app may declare ctx.app and ctx.asset with types of its own', async (t) => {
  const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', types: ['node'] }
  const app = new TestApp(t, {
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'own.mts': `import type { Context } from 'wayfold'
      declare module 'wayfold' { interface Context { app: number; asset?: { id: string } } }
      export const read = (ctx: Context): [number, string | undefined] => [ctx.app, ctx.asset?.id]`,
  })
  const { code, output } = await app.typeCheck()
  t.strictSame({ code, output }, { code: 0, output: '' })
})
