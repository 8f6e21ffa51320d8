import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import t from 'tap'
import { readSteps } from '../docs/examples.js'
import { TestApp } from '../support/app.js'
import { routesWith } from '../support/sources.js'
import { until } from '../support/wait.js'
import { request } from './support.js'

const { text: controller } = readSteps('docs/recipes/large-uploads.md').find(({ kind }) => kind === 'file')
const part = (name) => `--b\r\nContent-Disposition: form-data; name="clip"; filename="${name}"\r\n\r\n`

t.test('the multipart recipe keeps only whole files', async (t) => {
  const app = new TestApp(t, {
    'controllers/VideosController.ts': controller,
    'routes.ts': routesWith('{ bodyLimit: 1000 }'),
  })
  const server = await app.serve('start')
  const saved = () => readdirSync(app.root).filter((name) => name.endsWith('.video'))
  const post = () =>
    request(server, '/videos', { method: 'POST', headers: { 'content-type': 'multipart/form-data; boundary=b' } })

  const endings = {
    'the client leaves': (upload) => upload.destroy(),
    'the body passes its limit': (upload) => upload.write('x'.repeat(2000)),
    'the form is cut short': (upload) => upload.end(),
  }
  for (const [name, end] of Object.entries(endings)) {
    const upload = post()
    upload.write(`${part('cat.mp4')}frames`)
    await until(() => saved().length === 1)
    end(upload)
    await t.resolves(
      until(() => saved().length === 0),
      name,
    )
    upload.destroy()
  }

  const [response] = await once(post().end(`${part('cat.mp4')}frames\r\n${part('')}\r\n--b--\r\n`), 'response')
  t.strictSame([response.resume().statusCode, saved().length], [200, 1], 'an empty file input is no file')
})
