import nunjucks from 'nunjucks'
import { KINDS } from '../../views/kinds.js'
import { NunjucksRenderer } from '../../views/nunjucks/renderer.js'

/** Renders `page` among `files`, which is `{ name: source }`. Gives a promise only if it has to wait. */
export function render(files, { data = {}, locals = {}, configure, block, kind = 'html' } = {}) {
  const source = { find: (name) => (Object.hasOwn(files, name) ? name : undefined), read: (name) => files[name] }
  return new NunjucksRenderer(KINDS[kind], source, configure).render('page', data, locals, block)
}

export function stockEnvironment(files, configure) {
  const loader = { getSource: (name) => (Object.hasOwn(files, name) ? { src: files[name], path: name } : null) }
  const env = new nunjucks.Environment(loader, { autoescape: true })
  configure?.(env)
  return env
}

export function renderStock(files, { data = {}, configure } = {}) {
  return new Promise((resolve, reject) => {
    stockEnvironment(files, configure).render('page', data, (error, text) => (error ? reject(error) : resolve(text)))
  })
}

/** The error of a render that must fail. */
export async function failure(files, options) {
  let text
  try {
    text = await render(files, options)
  } catch (error) {
    return error
  }
  throw new Error(`It rendered ${JSON.stringify(text)}`)
}

/** Adds `{% name args %}body{% endname %}`, which calls `run`. */
export function addTag(env, name, run, { async = false, ...fields } = {}) {
  env.addExtension(name, {
    ...fields,
    tags: [name],
    run,
    parse(parser, nodes) {
      const { value } = parser.nextToken()
      const args = parser.parseSignature(null, true)
      parser.advanceAfterBlockEnd(value)
      const body = parser.parseUntilBlocks(`end${name}`)
      parser.advanceAfterBlockEnd()
      return new (async ? nodes.CallExtensionAsync : nodes.CallExtension)(this, 'run', args, [body])
    },
  })
}
