import { once } from 'node:events'
import net from 'node:net'
import { until } from '../support/wait.js'

/** A connection on which a test writes the bytes of HTTP itself. */
export class RawClient {
  received = ''

  static async open(port) {
    const socket = net.connect(port, '127.0.0.1')
    await once(socket, 'connect')
    return new RawClient(socket)
  }

  constructor(socket) {
    this.socket = socket
    this.closed = new Promise((resolve) => socket.on('close', resolve))
    socket.on('error', (error) => (this.error = error))
    socket.on('data', (chunk) => (this.received += chunk.toString('latin1')))
  }

  get status() {
    return Number(/^HTTP\/1\.1 (\d+)/.exec(this.received)?.[1])
  }

  write(text) {
    this.socket.write(text, 'latin1')
    return this
  }

  async receives(pattern) {
    await until(
      () => pattern.test(this.received),
      () => `${pattern} in ${this.received}`,
    )
    return this
  }
}

export function head(line, headers = {}) {
  const fields = Object.entries({ host: 'localhost', ...headers }).map(([name, value]) => `${name}: ${value}\r\n`)
  return `${line} HTTP/1.1\r\n${fields.join('')}\r\n`
}

/** Sends one request, and gives the client once the server has closed the connection. */
export async function exchange(port, line, headers = {}, body = '') {
  const client = await RawClient.open(port)
  await client.write(head(line, { connection: 'close', ...headers }) + body).closed
  return client
}
