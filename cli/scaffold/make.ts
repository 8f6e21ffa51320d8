import path from 'node:path'
import { printPattern } from '../../conventions/router/patterns/tokens.js'
import { partsOfClassName, withoutExtension } from '../../conventions/scan/classes/class-files.js'
import { isScanned } from '../../conventions/scan/files.js'
import {
  commandStarter,
  controllerStarter,
  middlewareStarter,
  pageStarter,
  type Starter,
} from '../../conventions/starters.js'
import { actionOf } from '../../conventions/table/route.js'
import { loadSettings, type Settings } from '../../server/app/config/settings.js'
import { UsageError, type Project } from '../../server/app/project.js'
import { loadTable } from '../../server/app/snapshot.js'
import { realPath } from '../../support/paths.js'
import { print } from '../output.js'
import { findSpelling, writeNew } from './files.js'

export type Kind = 'controller' | 'page' | 'middleware' | 'command'

const FOLDERS = { controller: 'controllers', page: 'views', middleware: 'middleware', command: 'commands' }
const WORD = /^\p{L}[\p{L}\d_-]*(?<![_-])$/u
const PAGE_PART = /^(?:[\p{L}\d][\p{L}\d._-]*|\[(?:\.\.\.)?\p{L}\w*\])$/u
const PARAMETER_FOLDER = /^\[\p{L}[\p{L}\d_]*\]$/u

function partsOf(name: string, kind: Kind): string[] {
  const parts = name.split(kind === 'command' ? /[/:]/ : '/')
  const isParameterFolder = (part: string, index: number): boolean =>
    kind === 'controller' && index < parts.length - 1 && PARAMETER_FOLDER.test(part) && parts.indexOf(part) === index
  const pattern = kind === 'page' ? PAGE_PART : WORD
  if (parts.every((part, index) => pattern.test(part) || isParameterFolder(part, index))) return parts
  const rule = 'Use letters, digits and hyphens, with a slash after each folder: admin/reports.'
  const brackets =
    kind === 'controller' ? " A folder can be a parameter, each with its own name: 'posts/[post]/likes'." : ''
  throw new UsageError(`${JSON.stringify(name)} cannot name a ${kind}. ${rule}${brackets}`)
}

function starterFor(kind: Kind, name: string, templateExtensions: string[]): Starter {
  if (kind === 'page') {
    const written = templateExtensions.find((extension) => name.endsWith(extension))
    const stem = written ? name.slice(0, -written.length) : name
    return pageStarter(partsOf(stem, kind), written ?? templateExtensions[0] ?? '.njk')
  }
  if (kind === 'middleware') return middlewareStarter(partsOf(withoutExtension(name), kind))
  const parts = partsOf(withoutExtension(name).replace(new RegExp(`(?<=[^/])[-_.]?${kind}$`, 'i'), ''), kind)
  if (/^base$/i.test(parts.at(-1)!))
    throw new UsageError(`A ${kind} named "base" is only there for others to extend. Choose another name.`)
  return kind === 'controller' ? controllerStarter(parts) : commandStarter(parts)
}

/** Asks the route table, since a block, an action or a reserved folder can each change a file's URL. */
async function describeUrl(project: Project, settings: Settings, file: string): Promise<string[]> {
  const { routes, catalog, blocking } = await loadTable(project, settings)
  if (blocking.length > 0) return []
  const route = routes.find((one) => one.template?.file === file || actionOf(one)?.controller.file === realPath(file))
  if (route) {
    const host = route.subdomain ? ` on the subdomain ${route.subdomain.text}` : ''
    return [`It answers ${route.verb} ${printPattern(route.patterns[0]!)}${host}`]
  }
  const hidden = catalog.templates.find((template) => template.file === file)?.hidden?.reason
  return [hidden ? `It ${hidden}, so it has no URL.` : 'It has no URL until routes.ts gives it one.']
}

function howToUse(kind: 'middleware' | 'command', { name }: Starter): string {
  const stem = withoutExtension(name)
  if (kind === 'middleware') return `Use it as middleware: ['${stem}']`
  return `Run it with: wayfold run ${partsOfClassName(stem, 'Command')!.join(':')}`
}

export async function make(project: Project, kind: Kind, requested: string): Promise<number> {
  const settings = await loadSettings(project)
  const { templateExtensions } = settings
  const starter = starterFor(kind, requested.replace(/^\//, ''), templateExtensions)
  const name = `${FOLDERS[kind]}/${starter.name}`
  if (!name.split('/').every(isScanned)) throw new UsageError(`wayfold would never read ${name}. Choose another name.`)
  const file = path.join(project.root, name)
  const existing = findSpelling(project.root, name, templateExtensions)
  if (existing || !writeNew(file, starter.code))
    throw new UsageError(`${existing ?? name} exists already, and was left as it is.`)
  const hasUrl = kind === 'controller' || kind === 'page'
  print([`Created ${name}`, ...(hasUrl ? await describeUrl(project, settings, file) : [howToUse(kind, starter)])])
  return 0
}
