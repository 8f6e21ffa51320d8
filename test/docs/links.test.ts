import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { PROJECT } from '../support/app.js'
import { PAGES, readPage } from './examples.js'

for (const page of PAGES) {
  const links = [
    ...readPage(page)
      .replace(/^```[^]*?^```$/gm, '')
      .matchAll(/\]\((?!https?:|#)([^)#]+)/g),
  ].map(([, to]) => to)
  const broken = links.filter((to) => !fs.existsSync(path.join(PROJECT, path.dirname(page), to)))
  if (links.length > 0) t.strictSame(broken, [], `the links of ${page} lead somewhere`)
}
