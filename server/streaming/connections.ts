import type { Server } from 'node:http'
import { actionOf } from '../../conventions/table/route.js'
import { toList } from '../../support/values.js'
import type { RequestState } from '../request/state.js'

/** An event stream or a WebSocket, which would not end by itself. */
export interface Connection {
  state: RequestState
  end(reason: 'shutdown' | 'swap'): void
}

/** The open connections of one server. */
class Connections {
  readonly #open = new Set<Connection>()
  #isClosing = false

  /** Returns the function that takes it out again. */
  add(connection: Connection): () => void {
    this.#open.add(connection)
    if (this.#isClosing) setImmediate(() => connection.end('shutdown'))
    return () => void this.#open.delete(connection)
  }

  /** Ends those that run code from these files, so that their clients reconnect to the new code. */
  endUsing(files: Set<string>): void {
    for (const connection of this.#open) {
      if (filesOf(connection.state).some((file) => files.has(file))) connection.end('swap')
    }
  }

  close(): void {
    this.#isClosing = true
    for (const connection of this.#open) connection.end('shutdown')
  }
}

const byServer = new WeakMap<Server, Connections>()

export function connectionsOf(server: Server): Connections {
  if (!byServer.has(server)) byServer.set(server, new Connections())
  return byServer.get(server)!
}

function filesOf({ snapshot: { settings, table }, match, activeLayers = [], extras }: RequestState): string[] {
  const controller = match && actionOf(match.entry.route)?.controller
  const middleware = activeLayers.map(({ layer }) => table.context.middlewareFiles.get(layer.entry.name ?? '')?.real)
  const templates = extras.streamsViews ? table.catalog.templates.map(({ file }) => file) : []
  return [settings.file, ...table.routesFiles, controller?.file, ...middleware, ...templates].flatMap(toList)
}
