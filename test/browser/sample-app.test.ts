import t from 'tap'
import { copyOfSampleApp, NO_SECRETS } from '../sample-app/copy.js'
import { classWith } from '../support/sources.js'
import { inBrowser, openTab, shows } from './browser.js'

await inBrowser(t, 'the sample app, as a fresh clone serves it', async (t, context) => {
  const app = copyOfSampleApp(t)
  const server = await app.serve('dev', { env: NO_SECRETS })
  const [, password] = await server.printed(/sign in at \/login with: (\w+)/)
  const hosts = new Set()
  context.on('request', (request) => hosts.add(new URL(request.url()).host))
  const page = await openTab(t, context, `${server.origin}/admin/recipes`)
  const press = (name) => Promise.all([page.waitForEvent('load'), page.getByRole('button', { name }).click()])
  const alerts = () => page.getByRole('alert').allTextContents()
  const pathname = () => new URL(page.url()).pathname

  await t.test('the admin pages ask for the password that the terminal shows', async (t) => {
    t.equal(pathname(), '/login')
    await page.getByLabel('Password').fill('not it')
    await press('Sign in')
    t.strictSame(await alerts(), ['That is not the password.'])
    await page.getByLabel('Password').fill(password)
    await press('Sign in')
    t.equal(pathname(), '/admin/recipes')
  })

  await t.test('a save of the model keeps the cook signed in', async (t) => {
    await page.connected()
    app.write({ 'lib/seed.ts': `${app.read('lib/seed.ts')}// saved\n` })
    await Promise.all([server.printed(/swapped lib\/seed/), page.waitForEvent('load')])
    t.equal(pathname(), '/admin/recipes')
  })

  await t.test('a bad form comes back with its errors and all that was typed', async (t) => {
    await page.getByRole('link', { name: 'Add a recipe' }).click()
    await page.getByLabel('Title').fill('Toast & "jam" <3')
    await page.getByLabel('Course').selectOption('dessert')
    await page.getByLabel('Minutes').fill('a few')
    await page.getByLabel('Serves').fill('0')
    await page.getByLabel('Ingredients').fill('2 slices of bread\njam')
    await page.getByLabel('Steps').fill('Toast.\n\nSpread.')
    await press('Save the recipe')
    t.strictSame(await alerts(), ['This must be a number.', 'This must be at least 1.'])
    const typed = await page.locator('main [name]').evaluateAll((fields) => fields.map(({ value }) => value))
    t.strictSame(typed, [
      'Toast & "jam" <3',
      '',
      'dessert',
      'a few',
      '0',
      '2 slices of bread\njam',
      'Toast.\n\nSpread.',
    ])
  })

  await t.test('the corrected form adds the recipe, and the sidebar and an open home page have it too', async (t) => {
    const home = await context.newPage()
    await Promise.all([home.waitForResponse('**/news'), home.goto(server.origin)])
    await page.bringToFront()
    await page.getByLabel('Minutes').fill('3')
    await page.getByLabel('Serves').fill('1')
    await press('Save the recipe')
    t.equal(pathname(), '/recipes/toast-jam-3')
    t.strictSame(await page.locator('ol li').allTextContents(), ['Toast.', 'Spread.'])
    t.match(await page.locator('aside').innerText(), /Dessert\s+2[^]*Toast & "jam" <3\s+3 min/)
    await home.locator('.card').nth(4).waitFor()
    t.equal(await home.locator('.card h3').first().textContent(), 'Toast & "jam" <3')
    await home.close()
  })

  await t.test('a recipe can be removed, until the cook signs out', async (t) => {
    await page.getByRole('link', { name: 'Admin' }).click()
    await press('Remove Toast')
    t.equal((await server.send('/recipes/toast-jam-3')).status, 404)
    await press('Sign out')
    await page.goto(`${server.origin}/admin/recipes/new`)
    t.equal(pathname(), '/login')
  })

  await t.test('a new controller and a new template answer', async (t) => {
    await page.goto(`${server.origin}/menus/weekly`)
    await shows(page, 'Nothing answers GET /menus/weekly')
    app.write({ 'controllers/MenusController.ts': classWith('weekly() { return { dish: "Soup" } }') })
    await shows(page, 'MenusController@weekly returned JSON')
    app.write({
      'views/menus/weekly.njk': '{% extends "layouts/main.njk" %}{% block content %}<h1>{{ dish }}</h1>{% endblock %}',
    })
    t.equal(await shows(page, 'Soup'), 'Soup')
  })

  t.strictSame([...hosts].filter(Boolean), [`localhost:${server.port}`], 'the pages load nothing from elsewhere')
})
