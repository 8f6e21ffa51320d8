import fs from 'node:fs'
import t from 'tap'
import { TestApp } from '../support/app.js'
import { configWith, routesWith } from '../support/sources.js'
import { becomes, exporting, saying, sayingWordOf } from './support.js'

for (const [name, poll] of Object.entries({ 'with events': false, 'with polling': 20 })) {
  t.test(name, async (t) => {
    const app = new TestApp(t, { 'wayfold.config.ts': configWith(`{ watch: { poll: ${poll} } }`) })
    const server = await app.serve('dev')
    const gives = (t, line, wanted) => becomes(t, server, line, wanted)
    const editShows = async (t, file, source, line) => {
      for (const word of ['edited', 'again']) {
        app.write({ [file]: source(word) })
        await gives(t, line, `200 ${word}`)
      }
    }

    t.test('an empty app gets its first folders', async (t) => {
      app.write({ 'controllers/a/b/DeepController.ts': saying('deep'), 'views/a/page.njk': 'page' })
      await gives(t, '/a/b/deep', '200 deep')
      await gives(t, '/a/page', '200 page')
      await editShows(t, 'controllers/a/b/DeepController.ts', saying, '/a/b/deep')
    })

    t.test('a renamed folder or file moves its URLs', async (t) => {
      app.rename('controllers/a', 'controllers/z')
      await gives(t, '/a/b/deep', /^404/)
      await editShows(t, 'controllers/z/b/DeepController.ts', saying, '/z/b/deep')
      app.rename('controllers/z/b/DeepController.ts', 'controllers/z/b/MovedController.ts')
      await gives(t, '/z/b/moved', '200 again')
      await gives(t, '/z/b/deep', /^404/)
    })

    t.test('a folder that is removed or replaced, and made again at once, is still watched', async (t) => {
      const file = 'controllers/z/b/MovedController.ts'
      for (const folder of ['controllers/z/b', 'controllers/z', 'controllers']) {
        app.remove(folder)
        await editShows(t, file, saying, '/z/b/moved')
        app.rename(folder, `../old-${folder.length}`)
        await editShows(t, file, saying, '/z/b/moved')
      }
    })

    t.test('a folder of imports goes and comes back', async (t) => {
      app.write({
        'src/deep/word.ts': exporting('one'),
        'controllers/SrcController.ts': sayingWordOf('../src/deep/word'),
      })
      await gives(t, '/src', '200 one')
      app.rename('src', 'away')
      await gives(t, '/src', /^500.*deep\/word' finds nothing/)
      app.rename('away', 'src')
      await gives(t, '/src', '200 one')
      app.remove('src')
      await editShows(t, 'src/deep/word.ts', exporting, '/src')
    })

    t.test("a block's folder may come after the block", async (t) => {
      app.write({ 'routes.ts': routesWith(`{ blocks: [{ prefix: '/shop', dir: 'apps/shop' }] }`) })
      await gives(t, '/src', /^500.*missing-folder/)
      app.write({ 'apps/shop/views/cart.njk': 'cart' })
      await gives(t, '/shop/cart', '200 cart')
      const routes = (word) => routesWith(`{ routes: { '/own': () => '${word}' } }`)
      await editShows(t, 'apps/shop/routes.ts', routes, '/shop/own')
      app.remove('apps/shop/routes.ts')
      await gives(t, '/shop/own', /^404/)
    })

    t.test('a linked folder is followed, with its imports and wayfold behind it', async (t) => {
      app.write({
        '../shared/one/LinkedController.ts': `import 'wayfold'\n${sayingWordOf('../lib/word')}`,
        '../shared/two/LinkedController.ts': saying('two'),
        '../shared/lib/word.ts': exporting('one'),
      })
      app.link('controllers/out', app.path('../shared/one'))
      await gives(t, '/out/linked', '200 one')
      await editShows(t, '../shared/lib/word.ts', exporting, '/out/linked')
      app.write({ '../shared/one/NewController.ts': saying('new') })
      await gives(t, '/out/new', '200 new')
      fs.unlinkSync(app.path('controllers/out'))
      app.link('controllers/out', app.path('../shared/two'))
      await gives(t, '/out/linked', '200 two')
      await editShows(t, '../shared/two/LinkedController.ts', saying, '/out/linked')
    })

    t.test('a linked file is followed, also when its target goes and comes back', async (t) => {
      const links = [
        ['controllers/FileController.ts', '../files/code.ts', saying, '/file'],
        ['views/text.njk', '../texts/text.txt', String, '/text'],
      ]
      for (const [link, target, source, line] of links) {
        app.write({ [target]: source('one') })
        app.link(link, app.path(target))
        await gives(t, line, '200 one')
        await editShows(t, target, source, line)
        app.remove(target)
        await gives(t, line, /^404/)
        await editShows(t, target, source, line)
      }
    })

    t.test('an imported link that is pointed elsewhere gives the other module', async (t) => {
      app.write({ 'variants/a.ts': exporting('a'), 'variants/b.ts': exporting('b') })
      app.link('variant.ts', 'variants/a.ts')
      app.write({ 'controllers/VariantController.ts': sayingWordOf('../variant') })
      await gives(t, '/variant', '200 a')
      app.link('next', 'variants/b.ts')
      app.rename('next', 'variant.ts')
      await gives(t, '/variant', '200 b')
    })

    t.test('a link loop is a problem until it is removed', async (t) => {
      app.link('views/a/loop', app.path('views'))
      await server.printed(/views\/a\/loop:1 {2}link-loop/)
      fs.unlinkSync(app.path('views/a/loop'))
      await editShows(t, 'views/a/page.njk', String, '/a/page')
    })

    t.test('what is never scanned is still swapped once it is imported or included', async (t) => {
      app.write({
        '.generated/word.ts': exporting('one'),
        'controllers/HiddenController.ts': sayingWordOf('../.generated/word'),
        'views/.parts/part.njk': 'one',
        'views/whole.njk': '{% include ".parts/part.njk" %}',
      })
      await gives(t, '/hidden', '200 one')
      await editShows(t, '.generated/word.ts', exporting, '/hidden')
      await gives(t, '/whole', '200 one')
      await editShows(t, 'views/.parts/part.njk', String, '/whole')
    })
  })
}
