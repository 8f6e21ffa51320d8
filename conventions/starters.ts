import { camel, kebab, pascal } from './names.js'

/** A file to create, as `wayfold make` writes it and the 404 page offers it. */
export interface Starter {
  /** From the folder of its kind. */
  name: string
  code: string
}

export interface StarterMethod {
  name: string
  parameters: { name: string; type: string }[]
}

function classFile(parts: string[], suffix: string): [name: string, className: string] {
  const className = pascal(parts.at(-1)!) + suffix
  return [[...parts.slice(0, -1).map(kebab), `${className}.ts`].join('/'), className]
}

function titleOf(part: string): string {
  return kebab(part)
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim()
    .replace(/^./u, (letter) => letter.toUpperCase())
}

export function methodStarter({ name, parameters }: StarterMethod, subject = name): string {
  const signature = parameters.map((parameter) => `${parameter.name}: ${parameter.type}`).join(', ')
  const fields = parameters.map((parameter) => parameter.name).join(', ') || `title: '${titleOf(subject)}'`
  return `${name}(${signature}) {\n  return { ${fields} }\n}\n`
}

export function controllerStarter(parts: string[], method: StarterMethod = { name: 'index', parameters: [] }): Starter {
  const [name, className] = classFile(parts, 'Controller')
  const body = methodStarter(method, method.name === 'index' ? parts.at(-1) : method.name).replace(/^(?=.)/gm, '  ')
  return { name, code: `export default class ${className} {\n${body}}\n` }
}

export function pageStarter(parts: string[], extension: string): Starter {
  const name = parts.join('/') + extension
  const title = titleOf(parts.at(-1)!.replace(/\.(html|xml|json|txt)$/, ''))
  const codeByKind = {
    html: `<!doctype html>\n<title>${title}</title>\n<h1>${title}</h1>\n`,
    xml: `<?xml version="1.0" encoding="utf-8"?>\n<title>${title}</title>\n`,
    json: `{ "title": "${title}" }\n`,
    txt: `${title}\n`,
  }
  const endings = name.split('/').at(-1)!.split('.').slice(1)
  const kind = endings.findLast((ending) => Object.hasOwn(codeByKind, ending)) ?? 'html'
  return { name, code: codeByKind[kind as keyof typeof codeByKind] }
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
