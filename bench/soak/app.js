import json from '../throughput/json.js'
import middleware from '../throughput/middleware.js'
import page from '../throughput/page.js'

export const STYLESHEET = 'body { margin: 0 }\n'

/** The throughput apps in one, with a body, a redirect, a page with a parameter, a file, and a look at the heap. */
export const appFiles = {
  ...json.wayfold,
  ...middleware.wayfold,
  ...page.wayfold,
  'public/site.css': STYLESHEET,
  'views/docs/[slug].njk': '<h1>{{ params.slug }}</h1>',

  'controllers/NotesController.ts': `import type { Context } from 'wayfold'

export default class NotesController {
  post(body: { text: string }) {
    return { saved: body.text }
  }

  search(query: { q: string }) {
    return { found: query.q }
  }

  moved(id: number, ctx: Context) {
    return ctx.redirect(\`/users/show/\${id}\`)
  }
}
`,

  'controllers/HeapController.ts': `import { setImmediate } from 'node:timers/promises'

export default class HeapController {
  async index() {
    gc()
    // What finalizers let go of is freed only by a second collection.
    await setImmediate()
    gc()
    return process.memoryUsage()
  }
}
`,
}
