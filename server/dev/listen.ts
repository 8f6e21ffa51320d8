import { once } from 'node:events'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { DEFAULT_PORT, type Settings } from '../config/settings.js'
import { isMissingAddress, listenError } from '../listen-errors.js'

const PORTS_TRIED = 100

async function listenOnAll(
  create: () => Server,
  hosts: string[],
  wanted: number,
): Promise<{ servers: Server[]; port: number }> {
  const servers: Server[] = []
  let port = wanted
  for (const host of hosts) {
    const server = create()
    try {
      await once(server.listen(port, host), 'listening')
      port = (server.address() as AddressInfo).port
      servers.push(server)
    } catch (error) {
      if (servers.length > 0 && isMissingAddress(error)) continue
      for (const opened of servers) opened.close()
      throw error
    }
  }
  return { servers, port }
}

/** Listens on the port that was asked for, or else on the first free one from the default. */
export async function listen(
  create: () => Server,
  { host = 'localhost', port: asked }: Settings,
): Promise<{ servers: Server[]; port: number }> {
  // `localhost` is two addresses, and a browser takes whichever answers.
  const hosts = host === 'localhost' ? ['127.0.0.1', '::1'] : [host]
  for (let port = asked ?? DEFAULT_PORT; ; port++) {
    try {
      return await listenOnAll(create, hosts, port)
    } catch (error) {
      const movesOn =
        asked === undefined &&
        (error as NodeJS.ErrnoException).code === 'EADDRINUSE' &&
        port < DEFAULT_PORT + PORTS_TRIED
      if (!movesOn) throw listenError(error, host, port)
    }
  }
}
