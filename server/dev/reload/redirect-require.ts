// Node's own `require()`, as from `createRequire`, would give the first version of an ES module for good.
import Module, { createRequire } from 'node:module'
import { requireFile } from '../../app/modules/commonjs.js'
import { isCommonJs } from '../../app/modules/syntax.js'

const { cache } = createRequire(import.meta.url)

/** Makes the next `require()` of a replaced ES module load its current version. */
export function redirectRequire(file: string, text: string): void {
  if (file.endsWith('.json') || isCommonJs(file, text)) return
  const placeholder = Object.assign(new Module(file), { filename: file, loaded: true })
  // Not enumerable: Fastify, for one, reads the exports of all that the cache lists, which would run the module.
  const place = (): unknown =>
    Object.defineProperty(cache, file, { value: placeholder, configurable: true, writable: true })
  const get = (): unknown => {
    if (cache[file] === placeholder) delete cache[file]
    try {
      return requireFile(file)
    } finally {
      // After a failure too, or the next try would get the first version.
      if (!cache[file]) place()
    }
  }
  Object.defineProperty(placeholder, 'exports', { get })
  place()
}
