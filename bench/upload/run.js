import { once } from 'node:events'
import { request } from 'node:http'
import { Readable } from 'node:stream'
import { json } from 'node:stream/consumers'
import { generateApp } from '../support/files.js'
import { figure, printNote, printTable } from '../support/report.js'
import { LISTENING, withServers } from '../support/server.js'
import { wayfoldServer } from '../support/wayfold.js'

const SIZES_MB = [1, 100, 1000]
const CHUNK = Buffer.alloc(1e6)

const APP = {
  'wayfold.config.ts': 'export default { limits: { body: 2e9, requestTime: 300_000 } }',
  'controllers/TapesController.ts': `import type { Readable } from 'node:stream'
export default class TapesController {
  async put(body: Readable) {
    let bytes = 0
    for await (const chunk of body) bytes += chunk.length
    return { bytes, peakKb: process.resourceUsage().maxRSS }
  }
}`,
}

export async function run(options) {
  if (!options.only.includes('wayfold')) return printNote('Nothing to measure: --only leaves wayfold out.')
  const folder = generateApp('upload', APP)
  const rows = []
  for (const size of SIZES_MB) rows.push([figure(size), figure(await peakAfterUpload(folder, size, options))])
  printNote('One upload to a fresh server each.')
  printTable(['upload, MB', "the server's peak memory, MB"], rows)
}

function peakAfterUpload(folder, size, options) {
  return withServers(async (startServer) => {
    const server = await startServer(folder, (port) => wayfoldServer('start', port, options))
    await server.waitFor(LISTENING)
    const outgoing = request({ host: '127.0.0.1', port: server.port, method: 'PUT', path: '/tapes' })
    Readable.from(Array(size).fill(CHUNK)).pipe(outgoing)
    const [response] = await once(outgoing, 'response')
    const { bytes, peakKb } = await json(response)
    if (bytes !== size * CHUNK.length) throw server.failure(`The action got ${bytes} bytes of ${size} MB.`)
    return peakKb / 1024
  })
}
