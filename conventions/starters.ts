import { hasParameter, partTokens } from './catalog/path-parts.js'
import { camel, kebab, pascal } from './names.js'
import { parameterNames } from './router/patterns/tokens.js'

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

/** JavaScript's reserved words, and the names that mean something else in an action's signature. */
const TAKEN_NAME =
  /^(arguments|await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|eval|export|extends|false|finally|for|function|if|implements|import|in|instanceof|interface|let|new|null|package|private|protected|public|return|static|super|switch|this|throw|true|try|typeof|var|void|while|with|yield|ctx|errors)$/

/** Whether an action can take a folder's parameter under this name. */
export function isParameterName(name: string): boolean {
  return !name.includes('-') && !TAKEN_NAME.test(name)
}

function classFile(parts: string[], suffix: string): [name: string, className: string] {
  const className = pascal(parts.at(-1)!) + suffix
  const folders = parts.slice(0, -1).map((part) => (hasParameter(part) ? part : kebab(part)))
  return [[...folders, `${className}.ts`].join('/'), className]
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

function indexMethod(parts: string[]): StarterMethod {
  const names = parameterNames(partTokens(parts)).filter(isParameterName)
  return { name: 'index', parameters: names.map((name) => ({ name, type: 'string' })) }
}

export function controllerStarter(parts: string[], method: StarterMethod = indexMethod(parts)): Starter {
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
