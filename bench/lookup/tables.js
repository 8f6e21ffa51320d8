import { readFileSync } from 'node:fs'
import { basename } from 'node:path'

const COLLECTIONS = `accounts articles campaigns carts channels contracts coupons customers datasets deployments devices
  documents invoices orders organizations payments products projects shipments subscriptions teams tickets users
  warehouses`.split(/\s+/)
const CHILDREN = 'attachments comments events labels members notes permissions revisions webhooks'.split(' ')
const SINGLES = 'health me me/settings me/sessions rate-limit search status version'.split(' ')

/** About a thousand routes: collections, their items, nested collections, and a few actions on each. */
export function restTable() {
  const lines = SINGLES.map((path) => `GET /api/v1/${path}`)
  for (const [index, collection] of COLLECTIONS.entries()) {
    const item = `/api/v1/${collection}/:id`
    lines.push(...resource(`/api/v1/${collection}`, 'id'), `PUT ${item}`, `POST ${item}/archive`)
    // Collections differ in what they hold, as they do in a real API.
    for (const child of CHILDREN.filter((_, position) => (position + index) % 3 !== 0)) {
      lines.push(...resource(`${item}/${child}`, 'childId'), `GET ${item}/${child}/:childId/history/:version`)
    }
  }
  return { name: 'a generated REST API', routes: lines.map(parseRoute) }
}

const resource = (path, parameter) => [
  ...['GET', 'POST'].map((verb) => `${verb} ${path}`),
  ...['GET', 'PATCH', 'DELETE'].map((verb) => `${verb} ${path}/:${parameter}`),
]

export function readTable(file) {
  const lines = readFileSync(file, 'utf8').split('\n')
  const routes = lines.filter((line) => line.trim() !== '').map(parseRoute)
  if (routes.length === 0) throw new Error(`${file} holds no route.`)
  return { name: basename(file), routes }
}

function parseRoute(line) {
  // Only literals and whole-segment parameters: the routers spell everything else differently.
  const [, verb, pattern] = /^([A-Z]+)\s+(\/|(?:\/(?::\w+|[\w.~@-]+))+\/?)$/.exec(line.trim()) ?? []
  if (!verb) throw new Error(`"${line.trim()}" is not a verb and a pattern of literals and :parameters.`)
  return { verb, pattern }
}
