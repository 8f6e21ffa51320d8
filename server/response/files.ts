import path from 'node:path'
import type { FastifyReply } from 'fastify'
import { isFile, isInside, realPath } from '../../support/paths.js'
import { once, requirePackage } from '../../support/require.js'
import { HttpError } from './http-error.js'
import type { FileResult } from './results.js'

type SendFile = (this: FastifyReply, name: string, folder: string, options: object) => void
type StaticPlugin = (host: { decorateReply(name: string, method: SendFile): void }, options: object) => Promise<void>

/** `ctx.output` for a file. */
export class FileOutput {
  constructor(readonly file: string) {}
}

export function isHiddenName(name: string): boolean {
  return name.startsWith('.') && name !== '.well-known'
}

/** The name may come from a visitor, so all that is not plainly a file inside the folder is a 404. */
export function findFileInside({ folder, name, trusted }: FileResult): string {
  if (typeof name !== 'string') throw new HttpError(404)
  const file = path.join(folder, name)
  if (!(trusted || isPlainlyInside(folder, name)) || !isFile(file)) throw new HttpError(404)
  return file
}

function isPlainlyInside(folder: string, name: string): boolean {
  // On Windows, a colon names a hidden stream of a file.
  if (process.platform === 'win32' && name.includes(':')) return false
  const [realFolder, realFile] = [realPath(folder), realPath(path.join(folder, name))]
  // A link, or a short name on Windows, can stand for a dot file.
  const parts = [name, path.relative(realFolder, realFile)].flatMap((spelling) => spelling.split(/[\\/]/))
  return isInside(realFolder, realFile) && !parts.some(isHiddenName)
}

/**
 * The `sendFile` of @fastify/static, taken without registering the plugin. It loads with the first file and not at
 * launch, and an app that registers the plugin itself meets no clash.
 */
const staticSendFile = once((): SendFile => {
  const methods = new Map<string, SendFile>()
  const plugin = requirePackage<StaticPlugin>('@fastify/static')
  const host = { decorateReply: (name: string, method: SendFile) => methods.set(name, method) }
  void plugin(host, { serve: false, dotfiles: 'allow', index: false })
  return methods.get('sendFile')!
})

export function sendFile(reply: FastifyReply, file: string): void {
  reply.header('x-content-type-options', 'nosniff')
  // Ranges and validators would cut or drop the body of a file that is sent as an error page.
  const isResource = reply.statusCode === 200
  const options = {
    contentType: !reply.hasHeader('content-type'),
    cacheControl: !reply.hasHeader('cache-control'),
    acceptRanges: isResource,
    etag: isResource,
    lastModified: isResource,
  }
  staticSendFile().call(reply, `/${path.basename(file)}`, path.dirname(file), options)
}
