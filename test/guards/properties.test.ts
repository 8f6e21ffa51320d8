import t from 'tap'
import { TestApp } from '../support/app.js'
import { driver, generateApps, REQUESTS } from './generated.js'

const apps = generateApps(50, 13)
const folder = new TestApp(t, { 'main.mjs': driver(apps.length) })
for (const [index, { files }] of apps.entries()) {
  for (const [name, text] of Object.entries(files)) folder.write({ [`${index}/${name}`]: text })
}
const { code, out, err } = await folder.node(['main.mjs'])
t.equal(code, 0, 'the apps ran', { err })

const seen = { started: 0, fromOutside: 0, redirects: 0, spelt: 0 }
const failures = []
for (const [index, responses] of JSON.parse(out).entries()) {
  if (!responses) continue
  seen.started++
  const { blocks, routes, files } = apps[index]
  for (const [position, { statusCode, body, guards }] of responses.entries()) {
    const { method, url, parts } = REQUESTS[position]
    const route = statusCode === 200 && body !== 'matched' ? routes[JSON.parse(body).id] : undefined
    for (const block of blocks.filter(({ isGuarded }) => isGuarded)) {
      const isUnder = block.path.every((part, at) => (part === ':' ? at < parts.length : part === parts[at]))
      const isLiteral = !block.path.includes(':')
      const isSpelt =
        route?.lineage.every((outer) => block.lineage.includes(outer)) &&
        block.path.some((part) => part !== ':') &&
        block.path.every((part, at) => part === route.path[at]) &&
        // A block with a literal prefix takes the route in, and is then a sibling.
        !blocks.some(
          (other) =>
            other !== block &&
            !block.lineage.includes(other) &&
            other.path.every((part, at) => part === route.path[at]),
        )
      const ran = guards.includes(`x-guard-${block.id}`)
      if (isUnder && (isLiteral || isSpelt) && !ran)
        failures.push(`${method} ${url} skips guard ${block.id} of\n${files['routes.ts']}`)
      if (ran && route && !isUnder && !route.end)
        failures.push(`${method} ${url} runs guard ${block.id} of\n${files['routes.ts']}`)
      if (ran && isLiteral && route && !block.path.every((part, at) => part === route.path[at])) seen.fromOutside++
      if (ran && statusCode === 308) seen.redirects++
      if (ran && isSpelt && !isLiteral) seen.spelt++
    }
  }
}
t.strictSame(failures.slice(0, 3), [], 'a guard runs under its prefix, and nowhere else')
t.ok(
  seen.started >= 20 && Object.values(seen).every((count) => count > 0),
  `each kind of case occurred: ${JSON.stringify(seen)}`,
)
