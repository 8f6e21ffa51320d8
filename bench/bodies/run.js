import { generateApp } from '../support/files.js'
import { figure, printNote, printTable, ratio } from '../support/report.js'
import { LISTENING, withServers } from '../support/server.js'
import { interleave, median } from '../support/statistics.js'
import { wayfoldServer } from '../support/wayfold.js'

const SIZES_MB = [1, 10]
const FORM = 'application/x-www-form-urlencoded'
const MULTIPART = 'multipart/form-data; boundary=b'
const COLUMNS = [...'abcdefghij']
const NODES = 250_000
const FILES = 10_000

const APP = {
  'wayfold.config.ts': 'export default { limits: { body: 11e6 } }',
  'controllers/LoadController.ts': `export default class LoadController {
  postRows(body: { rows: Record<'${COLUMNS.join("' | '")}', string>[] }) { return body.rows.length > 0 }
  postAny(body: Record<string, unknown>) { return Object.keys(body).length > 0 }
  usage() { const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage(); return [userCPUTime + systemCPUTime, maxRSS] }
}`,
}

/** Repeats `piece` to fill `size` bytes, with the padding that keeps it to at most `most` pieces. */
function fill(size, most, piece) {
  const padding = 'x'.repeat(Math.max(0, Math.ceil(size / most) - piece(0, '').length))
  const pieces = []
  for (let length = 0; length < size; length += pieces.at(-1).length) pieces.push(piece(pieces.length, padding))
  return pieces.join('')
}

const part = (parameters, value) => `--b\r\nContent-Disposition: form-data; ${parameters}\r\n\r\n${value}\r\n`
const row = (field) => (index, padding) =>
  COLUMNS.map((column) => field(index, column, `Oslo ${padding.slice(0, padding.length / 10)}`)).join('')
const rows = (size, field) => fill(size, 22_000, row(field))
const jsonField = (_, column, value) =>
  `${column === 'a' ? ',{' : ''}"${column}":"${value}"${column === 'j' ? '}' : ','}`

/** The first is what the others are compared with. The last three are the costliest that the limits let through. */
const BODIES = [
  ['JSON, rows of 10 fields', 'rows', 'application/json', (size) => `{"rows":[${rows(size, jsonField).slice(1)}]}`],
  [
    'form, rows',
    'rows',
    FORM,
    (size) => rows(size, (at, name, value) => `${new URLSearchParams({ [`rows[${at}][${name}]`]: value })}&`),
  ],
  [
    'multipart, rows',
    'rows',
    MULTIPART,
    (size) => `${rows(size, (at, name, value) => part(`name="rows[${at}][${name}]"`, value))}--b--`,
  ],
  ['JSON, empty objects', 'any', 'application/json', (size) => `{"a":[${'{},'.repeat(size / 3)}{}]}`],
  [
    'form, names 60 deep',
    'any',
    FORM,
    (size) => fill(size, Math.floor(NODES / 62), (at, padding) => `a${at}${'[0]'.repeat(60)}=${padding}&`),
  ],
  [
    'multipart, empty parts',
    'any',
    MULTIPART,
    (size) => `${part('name="a"', '')}${fill(size, NODES - 1, (_, padding) => `--b\r\n\r\n${padding}\r\n`)}--b--`,
  ],
  [
    'multipart, tiny files',
    'any',
    MULTIPART,
    (size) => `${fill(size, FILES, (_, padding) => part('name="a"; filename="a"', padding))}--b--`,
  ],
]

export async function run(options) {
  if (!options.only.includes('wayfold')) return printNote('Nothing to measure: --only leaves wayfold out.')
  const folder = generateApp('bodies', APP)
  const rounds = options.rounds ?? 3
  const cells = BODIES.map(([name]) => [name])
  for (const size of SIZES_MB) {
    const probes = BODIES.map(([, action, type, make]) => {
      const headers = { 'content-type': type }
      return { method: 'POST', path: `/load/${action}`, headers, body: make(size * 1e6), expected: { json: true } }
    })
    const results = await interleave(probes, rounds, (probe) => measure(folder, probe, options))
    const medians = results.map((samples) => [0, 1].map((index) => median(samples.map((sample) => sample[index]))))
    for (const [at, values] of medians.entries())
      cells[at].push(...values.map((value, index) => `${figure(value)} (${ratio(value / medians[0][index])})`))
  }
  printNote(`Medians of ${rounds} fresh servers. In brackets, the ratio to the first row.`)
  printTable(['body', ...SIZES_MB.flatMap((size) => [`${size} MB: CPU, ms`, 'peak memory, MB'])], cells)
}

/** The CPU time of a request once the server is warm, and how far the first one raised the process's peak memory. */
function measure(folder, probe, options) {
  return withServers(async (startServer) => {
    const server = await startServer(folder, (port) => wayfoldServer('start', port, options))
    await server.waitFor(LISTENING)
    const usage = async () => JSON.parse((await server.send({ path: '/load/usage' })).text)
    const [, peakBefore] = await usage()
    await server.check(probe)
    const [, peakAfter] = await usage()
    await server.check(probe)
    const [timeBefore] = await usage()
    await server.check(probe)
    const [timeAfter] = await usage()
    return [(timeAfter - timeBefore) / 1000, (peakAfter - peakBefore) / 1024]
  })
}
