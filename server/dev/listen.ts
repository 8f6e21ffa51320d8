import { once } from 'node:events'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { DEFAULT_PORT, type Settings } from '../app/config/settings.js'
import { isMissingAddress, listenError } from '../listen-errors.js'

export interface Listening {
  servers: Server[]
  port: number
  /** Where a browser on this machine finds it. */
  url: string
}

const PORTS_TRIED = 100
const SHOWN_AS_LOCALHOST = ['0.0.0.0', '::', '127.0.0.1']

async function listenOnAll(create: () => Server, host: string, wanted: number): Promise<Listening> {
  // `localhost` is two addresses, and a browser may connect to either.
  const addresses = host === 'localhost' ? ['127.0.0.1', '::1'] : [host]
  const servers: Server[] = []
  let port = wanted
  for (const address of addresses) {
    const server = create()
    try {
      await once(server.listen(port, address), 'listening')
      port = (server.address() as AddressInfo).port
      servers.push(server)
    } catch (error) {
      if (servers.length > 0 && isMissingAddress(error)) continue
      for (const opened of servers) opened.close()
      throw error
    }
  }
  const name = SHOWN_AS_LOCALHOST.includes(host) ? 'localhost' : host
  return { servers, port, url: `http://${name.includes(':') ? `[${name}]` : name}:${port}` }
}

/** Listens on the port that was asked for, or else on the first free one from the default. */
export async function listen(create: () => Server, { host = 'localhost', port: asked }: Settings): Promise<Listening> {
  const lastPort = asked ?? DEFAULT_PORT + PORTS_TRIED
  for (let port = asked ?? DEFAULT_PORT; ; port++) {
    try {
      return await listenOnAll(create, host, port)
    } catch (error) {
      const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE'
      if (!isTaken || port === lastPort) throw listenError(error, host, port)
    }
  }
}
