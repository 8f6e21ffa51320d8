// Every reach past the supported interface of Fastify or Node. Each says why no supported way will do, and has a test
// in test/production/internals.test.ts that fails when the library changes.
import { IncomingMessage, type Server } from 'node:http'
import Module from 'node:module'
import type { Socket } from 'node:net'
import type { Readable } from 'node:stream'
import type { FastifyBaseLogger, FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'

/**
 * Makes a server that was created with no logger write to `log`. Given a logger, Fastify times every response, with no
 * switch for it, and that is a twentieth of a small request's cost.
 */
export function attachLogger(instance: FastifyInstance, log: FastifyBaseLogger): void {
  // Each such server has a no-op logger of its own, which it hands to all of its requests.
  Object.setPrototypeOf(instance.log, log)
  instance.log.child = log.child.bind(log)
}

/** A member that Fastify keeps under a symbol. It is found by name, since a plugin's host may have its own Fastify. */
function hiddenMember<T>(object: object, name: string): T {
  const key = Object.getOwnPropertySymbols(object).find(({ description }) => description === `fastify.${name}`)
  return (object as Record<symbol, T>)[key!]!
}

/**
 * Tells a server that the compilers it was given are Fastify's own, loaded late. It takes any that it is given for
 * custom ones, and then no longer matches the names in a `headers` schema in any letter case.
 */
export function markCompilersAsDefault(instance: FastifyInstance): void {
  const controller = hiddenMember<object>(instance, 'schemaController')
  Object.assign(controller, { isCustomValidatorCompiler: false, isCustomSerializerCompiler: false })
}

/** The `onRoute` hooks of a scope. Fastify calls them only for a route that it then puts in its own router. */
export function onRouteHooksOf(scope: FastifyInstance): ((this: FastifyInstance, route: RouteOptions) => void)[] {
  return [...hiddenMember<{ onRoute: [] }>(scope, 'hooks').onRoute]
}

/** The `onError` hooks of a request's route. Fastify runs them only on the way to an error handler that replies. */
export function onErrorHooksOf(request: FastifyRequest): ((...args: unknown[]) => unknown)[] {
  return hiddenMember<{ onError: [] | null }>(request, 'context').onError ?? []
}

/**
 * Works a property of one scope's requests or replies out when it is read, from the value that Fastify has for it.
 * Fastify refuses a decorator with the name of a property that it assigns, such as `log`. `usual` is a value that it
 * assigns to all of them, which then need not be stored.
 */
export function deriveProperty<Of extends FastifyRequest | FastifyReply, Name extends keyof Of & string>(
  scope: FastifyInstance,
  kind: 'Request' | 'Reply',
  name: Name,
  derive: (owner: Of, stock: Of[Name]) => Of[Name],
  usual?: Of[Name],
): void {
  const { prototype } = hiddenMember<{ prototype: object }>(scope, kind)
  const inherited = Object.getPrototypeOf(prototype) as Of
  const stock = Symbol(name)
  type Owner = Of & { [stock]?: Of[Name] }
  // Fastify uses a scope's class only if it has a decorator.
  const decorate = scope[`decorate${kind}`] as (key: symbol, value: () => void) => void
  decorate.call(scope, Symbol(name), () => {})
  Object.defineProperty(prototype, name, {
    configurable: true,
    get(this: Owner) {
      return derive(this, stock in this ? this[stock]! : (usual ?? Reflect.get(inherited, name, this)))
    },
    set(this: Owner, value: Owner[typeof stock]) {
      if (usual === undefined || value !== usual) this[stock] = value
    },
  })
}

/** Puts `wrapper` around one reply's `send()`. `reply.sent` stays false until all async hooks have finished. */
export function wrapReplySend(reply: FastifyReply, wrapper: (send: () => void, payload: unknown) => void): void {
  const { send } = reply
  reply.send = (payload?: unknown) => {
    wrapper(() => send.call(reply, payload), payload)
    return reply
  }
}

export function unwrapReplySend(reply: FastifyReply): void {
  Reflect.deleteProperty(reply, 'send')
}

/** Sends `reply.callNotFound()` to `handler`. Fastify allows one not-found handler for a prefix, and it may be taken. */
export function onReplyNotFound(reply: FastifyReply, handler: () => void): void {
  reply.callNotFound = () => {
    handler()
    return reply
  }
}

/**
 * Calls `listener` with each reply decorator that a plugin adds to `scope`. Fastify shows one only on that scope's
 * replies, where it would hide one of the app's own with the same name.
 */
export function onDecorateReply(scope: FastifyInstance, listener: (name: string, value: unknown) => void): void {
  const decorateReply = scope.decorateReply.bind(scope)
  scope.decorateReply = ((name: string, value: never) => {
    listener(name, value)
    return scope.hasReplyDecorator(name) ? scope : decorateReply(name, value)
  }) as FastifyInstance['decorateReply']
}

/** Call it in `onRoute`. Under the prefix `/blog/`, Fastify has no way to declare a route for `/blog`. */
export function setRouteUrl(route: RouteOptions, url: string): void {
  route.url = url
}

/** Makes a request that has been read pipe `body()`. @fastify/multipart pipes it, and not the `preParsing` payload. */
export function replayOnPipe(request: IncomingMessage, body: () => Readable): void {
  request.pipe = (destination) => body().pipe(destination)
}

/**
 * Keeps reading for a while after the response. Node destroys a `Connection: close` socket at once, and a client that
 * is still uploading then sees a reset instead of the response.
 */
export function lingerOnClose(socket: Socket, milliseconds: number): void {
  socket.destroySoon = () => {
    socket.end()
    setTimeout(() => socket.destroy(), milliseconds).unref()
  }
}

/**
 * Lets `close` decide when idle connections are closed. `server.close()` closes them unasked, and counts one as idle
 * while a slow client is still reading a long response.
 */
export function wrapCloseIdle(server: Server, close: (closeIdle: () => void) => void): void {
  const closeIdle = server.closeIdleConnections.bind(server)
  server.closeIdleConnections = () => close(closeIdle)
}

/**
 * A request that ignores an offer of HTTP/2, which some clients make on any request. A server that listens for
 * upgrades gets every request with an `Upgrade` header as one, and Node 20 has no `shouldUpgradeCallback`.
 */
export class Http1Request extends IncomingMessage {
  declare private asksForUpgrade: boolean

  get upgrade(): boolean {
    return this.asksForUpgrade && !this.headers.upgrade?.startsWith('h2')
  }

  set upgrade(asks: boolean) {
    this.asksForUpgrade = asks
  }
}

/** Makes writes to a pipe wait for its reader, as those to a terminal do. Node has no public switch for that. */
export function setBlocking(stream: NodeJS.WriteStream): void {
  const { _handle: handle } = stream as { _handle?: { setBlocking?(blocking: boolean): void } }
  handle?.setBlocking?.(true)
}

/**
 * Runs `code` as the body of a CommonJS module. `node:vm` can run it too, but gives it no working `import()` without
 * a flag or a warning, and does not read its source map.
 */
export function runCommonJs(module: Module, code: string): void {
  ;(module as Module & { _compile(code: string, file: string): void })._compile(code, module.filename)
}

/** Runs `code` as an ES module, as `require()` would. That takes only a file, and `import()` cannot be waited for. */
export function runEsModule(module: Module, code: string): void {
  const compiling = module as Module & { _compile(code: string, file: string, format: string): void }
  compiling._compile(code, module.filename, 'module')
}

/** Makes `require()` look for its files again. Node keeps each answer, even once the file is gone, with no way to ask anew. */
export function forgetRequirePaths(): void {
  const { _pathCache: paths } = Module as unknown as { _pathCache: Record<string, string> }
  for (const key of Object.keys(paths)) delete paths[key]
}

/**
 * Takes `app` through `listen()`, with its `onListen` hooks and its server's events, for a server whose connections
 * another one accepts. Neither Node nor Fastify can listen without binding, nor Fastify without logging that.
 */
export async function listenWithoutSocket(app: FastifyInstance, address: Server['address']): Promise<void> {
  const { server, log } = app
  const { info } = log
  const unlogged = 'listening without a socket'
  server.address = address
  server.listen = () => {
    Object.defineProperty(server, 'listening', { value: true, configurable: true })
    process.nextTick(() => server.emit('listening'))
    return server
  }
  log.info = (...args: unknown[]) => args[0] === unlogged || Reflect.apply(info, log, args)
  await app.listen({ host: '127.0.0.1', listenTextResolver: () => unlogged })
}

const defaultMethods = new WeakSet<object>()

/**
 * Gives an instance a method that the app may replace with a decorator of that name. Fastify refuses to decorate a name
 * that the instance itself has, so the method goes on a prototype of its own.
 */
export function decorateByDefault(instance: FastifyInstance, name: string, method: () => unknown): void {
  const parent = Object.getPrototypeOf(instance) as object
  defaultMethods.add(method)
  const property: PropertyDescriptor = {
    get() {
      // The server that the app is mounted in may have the name, unless that is another app's default.
      const inherited: object = Reflect.get(parent, name, this)
      return name in parent && !defaultMethods.has(inherited) ? inherited : method
    },
    set(value: unknown) {
      Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true })
    },
  }
  Object.setPrototypeOf(instance, Object.create(parent, { [name]: property }))

  // A plugin may ask before it decorates.
  const { hasDecorator } = instance
  instance.hasDecorator = function (asked) {
    return hasDecorator.call(this, asked) && !(asked === name && defaultMethods.has(Reflect.get(this, name)))
  }
}
