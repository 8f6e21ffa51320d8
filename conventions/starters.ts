import { camel, kebab, pascal } from './names.js'

/** A file to create, as `wayfold make` writes it and the 404 page offers it. */
export interface Starter {
  /** From the folder of its kind. */
  name: string
  code: string
}

function classFile(parts: string[], suffix: string): [name: string, className: string] {
  const className = pascal(parts.at(-1)!) + suffix
  return [[...parts.slice(0, -1).map(kebab), `${className}.ts`].join('/'), className]
}

function titleOf(part: string): string {
  return kebab(part)
    .replace(/\W+/g, ' ')
    .trim()
    .replace(/^./, (letter) => letter.toUpperCase())
}

export function methodStarter(method: string, parameters: string[] = []): string {
  const names = parameters.map((parameter) => parameter.split(':')[0])
  const value = names.length > 0 ? `{ ${names.join(', ')} }` : `{ title: '${titleOf(method)}' }`
  return `  ${method}(${parameters.join(', ')}) {\n    return ${value}\n  }\n`
}

export function controllerStarter(parts: string[], method = 'index', parameters: string[] = []): Starter {
  const [name, className] = classFile(parts, 'Controller')
  return { name, code: `export default class ${className} {\n${methodStarter(method, parameters)}}\n` }
}

export function pageStarter(parts: string[], extension: string): Starter {
  const title = titleOf(parts.at(-1)!)
  return { name: parts.join('/') + extension, code: `<!doctype html>\n<title>${title}</title>\n<h1>${title}</h1>\n` }
}

export function middlewareStarter(parts: string[]): Starter {
  const code = `import { defineMiddleware } from 'wayfold'

export default defineMiddleware({
  before(ctx) {
    // Return nothing to go on. To stop the request, throw an HttpError or return a result, such as ctx.redirect().
    ctx.log.info('${camel(parts.at(-1)!)} ran')
  },
})
`
  return { name: `${parts.join('/')}.ts`, code }
}

export function commandStarter(parts: string[]): Starter {
  const [name, className] = classFile(parts, 'Command')
  const code = `export default class ${className} {
  /** Greet someone. */
  index(name = 'world') {
    return \`Hello, \${name}\`
  }
}
`
  return { name, code }
}
