import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { PROJECT, TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { expectation, readSteps } from './examples.js'

// DOCS_PAGE=rules runs one page.
const docs = fs.readdirSync(path.join(PROJECT, 'docs'), { recursive: true }).map((name) => `docs/${name}`)
const pages = ['README.md', ...docs].filter(
  (name) => name.endsWith('.md') && name.includes(process.env.DOCS_PAGE ?? ''),
)

async function runSteps(t, steps) {
  let app = new TestApp(t)
  let server
  let mode = 'start'
  let unchecked = false
  const endApp = async () => {
    if (unchecked) hasFields(t, await app.run(['check']), { code: 0 }, 'the files pass check')
    unchecked = false
  }

  for (const step of steps) {
    if (step.kind === 'request') {
      const { first, headers, body } = step.request
      server ??= await app.serve(mode)
      const answer = await server.send(first, { headers, body })
      t.equal(answer.status, step.status, `${first} gives ${step.status}`, { body: answer.text })
      if (step.body) contains(t, answer.text, expectation(step.body, true), 'with the documented body')
      for (const [name, value] of Object.entries(step.headers)) {
        contains(t, String(answer.headers[name.toLowerCase()]), expectation(value, true), `with ${name}`)
      }
      unchecked = false
      continue
    }
    await server?.kill()
    server = undefined
    if (step.kind === 'dev') mode = 'dev'
    else if (step.kind === 'file') {
      app.write({ [step.name]: step.text })
      unchecked = true
    } else if (step.kind === 'new app') {
      await endApp()
      ;[app, mode] = [new TestApp(t), 'start']
    } else {
      const [program, ...args] = step.words
      const { code, output } = await (program === 'node' ? app.node(args) : app.run(args))
      if (step.printed.length === 0) t.equal(code, 0, step.line, { output })
      else t.notMatch(output, /^\s+at .*:\d+:\d+\)?$/m, `${step.line} does not crash`)
      for (const line of step.printed) contains(t, output, expectation(line), `${step.line} prints ${line.trim()}`)
      unchecked = false
    }
  }
  await endApp()
}

for (const page of pages) {
  const markdown = fs.readFileSync(path.join(PROJECT, page), 'utf8')
  const steps = readSteps(markdown)
  if (steps.length > 0) t.test(`the examples of ${page} do what it says`, (t) => runSteps(t, steps))

  const links = [...markdown.replace(/^```[^]*?^```$/gm, '').matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, to]) => to)
  const broken = links.filter((to) => !fs.existsSync(path.join(PROJECT, path.dirname(page), to)))
  if (links.length > 0) t.strictSame(broken, [], `the links of ${page} lead somewhere`)
}
