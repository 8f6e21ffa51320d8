import { once } from 'node:events'
import http from 'node:http'
import { WebSocket } from 'ws'
import { until } from '../support/wait.js'

export const SIGNED_IN = { cookie: 'user=in' }
export const AUTH = {
  'middleware/auth.ts': `import { HttpError } from 'wayfold'
    export default { before(ctx) { if (ctx.cookies.user !== 'in') throw new HttpError(401) } }`,
}

export const request = ({ port }, path, options) =>
  http.request({ host: '127.0.0.1', port, path, agent: false, ...options }).on('error', () => {})

/** Gives a response that gathers its `text`, and says in `outcome` how it ended. */
export async function openStream(server, path, headers) {
  const [response] = await once(request(server, path, { headers }).end(), 'response')
  const outcome = new Promise((resolve) => response.on('end', () => resolve('ended')).on('error', () => resolve('cut')))
  response.setEncoding('utf8').on('data', (text) => (response.text += text))
  return Object.assign(response, { text: '', outcome })
}

/** Gives a client that gathers its `messages`, or else the status that refused it. */
export function connect({ port }, path, headers) {
  const socket = Object.assign(new WebSocket(`ws://127.0.0.1:${port}${path}`, { headers }), { messages: [] })
  socket.on('message', (data) => socket.messages.push(String(data)))
  socket.closed = new Promise((resolve) => socket.on('close', resolve))
  socket.received = (count) => until(() => socket.messages.length >= count && socket.messages)
  return new Promise((resolve, reject) => {
    socket.on('upgrade', ({ headers }) => (socket.headers = headers))
    socket.on('open', () => resolve(socket)).on('error', reject)
    socket.on('unexpected-response', (_request, response) => resolve(response.resume().statusCode))
  })
}
