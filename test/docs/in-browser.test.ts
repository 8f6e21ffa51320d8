import staticFiles from '@fastify/static'
import fastify from 'fastify'
import t from 'tap'
import { becomes, inBrowser, openTab, shows } from '../browser/browser.js'
import { hasFields } from '../support/assert.js'
import { appOf } from './run-steps.js'

await inBrowser(t, 'the apps of the docs work in a browser', async (t, context) => {
  await t.test('the tutorial', async (t) => {
    const server = await (await appOf(t, 'docs/getting-started.md')).serve('start')
    const page = await openTab(t, context, server.origin)
    await page.click('text=Guestbook')
    await page.click('text=Sign the guestbook')
    await page.getByLabel('Name').fill('<Ines>')
    await page.getByLabel('Message').fill('Hi')
    await page.click('button')
    await page.getByText('at least 5').waitFor()
    t.equal(await page.getByLabel('Name').inputValue(), '<Ines>', 'a refused form keeps what was typed')

    await page.getByLabel('Message').fill('Lovely site')
    await page.click('button')
    await shows(page, 'Guestbook')
    t.strictSame(await page.locator('article > *').allTextContents(), ['<Ines>', 'Lovely site'])

    const statusWith = async (password) => {
      const authorization = `Basic ${btoa(`admin:${password}`)}`
      return (await server.send('/admin', { headers: { authorization } })).status
    }
    t.equal(await statusWith('guess'), 401)

    const owner = await context.browser().newContext({ httpCredentials: { username: 'admin', password: 'change-me' } })
    const admin = await openTab(t, owner, `${server.origin}/admin`)
    await admin.click('text=Remove')
    await admin.locator('form').waitFor({ state: 'detached' })
    t.match((await server.send('/entries')).text, /Nobody has signed yet/, 'the owner can remove an entry')
  })

  await t.test('htmx swaps in a block, and the form works without it', async (t) => {
    const server = await (await appOf(t, 'docs/recipes/htmx.md')).serve('dev')
    const page = await openTab(t, context, `${server.origin}/todos`)
    await page.evaluate(() => (window.isSameDocument = true))
    await page.fill('input', '<Sweep>')
    await page.click('button')
    await becomes(page, () => document.querySelector('#items').innerHTML.trim(), '<li>&lt;Sweep&gt;</li>')
    t.equal(await page.evaluate(() => window.isSameDocument), true)
    hasFields(t, await server.send('POST /todos', { form: 'title=Mop' }), {
      status: 303,
      headers: { location: '/todos' },
    })
  })

  await t.test("Tailwind's classes apply, and the script runs", async (t) => {
    const server = await (await appOf(t, 'docs/recipes/tailwind.md')).serve('start')
    const page = await openTab(t, context, `${server.origin}/counter`)
    await page.click('button')
    t.equal(await page.textContent('button'), 'Clicks: 1')
    t.equal(await page.evaluate(() => getComputedStyle(document.querySelector('button')).padding), '16px')
  })

  await t.test('an export works on a host that only serves files', async (t) => {
    const app = await appOf(t, 'docs/recipes/static-export.md')
    app.write({
      'views/about.njk': `<a href="{{ url('towns.town', { town: 'Århus C' }) }}#map">Go</a> <a href="mailto:a@b.example">Mail</a>`,
      'views/towns/[town].njk':
        '{% extends "layouts/main.njk" %}{% block content %}<h1>{{ params.town }}</h1>{% endblock %}',
    })
    hasFields(t, await app.run(['run', 'export']), { code: 0, output: '' })

    const host = fastify({ forceCloseConnections: true }).register(staticFiles, {
      root: app.path('dist'),
      redirect: true,
    })
    t.teardown(() => host.close())
    const page = await openTab(t, context, await host.listen({ host: '127.0.0.1', port: 0 }))
    await page.click('nav >> text=About')
    await page.click('text=Go')
    await shows(page, 'Århus C')
    await page.waitForLoadState()
    t.equal(await page.evaluate(() => getComputedStyle(document.body).display), 'flex', 'with its stylesheet')
    t.match(app.read('dist/404.html'), /<h1>Not Found<\/h1>/, 'and the page for a missing file')

    app.write({ 'views/about.njk': '<a href="/gone">Gone</a>' })
    hasFields(t, await app.run(['run', 'export']), { code: 70, err: /^\/gone gives 404/ }, 'a broken link stops it')
  })
})
