import path from 'node:path'
import { kebab, splitCapitals } from '../../conventions/names.js'
import { partsOfClassName, withoutExtension } from '../../conventions/source/class-files.js'
import {
  commandStarter,
  controllerStarter,
  middlewareStarter,
  pageStarter,
  type Starter,
} from '../../conventions/starters.js'
import { loadSettings } from '../../server/config/settings.js'
import { UsageError, type Project } from '../../server/project.js'
import { print } from '../output.js'
import { writeNew } from './write.js'

export type Kind = 'controller' | 'page' | 'middleware' | 'command'

interface Plan {
  folder: string
  starter: Starter
  /** Equal for all the spellings of one name. */
  identity(fileName: string): string | undefined
  next: string
}

const WORD = /^\p{L}[\p{L}\d_-]*$/u
const PAGE_PART = /^(?:[\p{L}\d][\p{L}\d._-]*|\[(?:\.\.\.)?\p{L}\w*\])$/u

function partsOf(name: string, kind: Kind): string[] {
  const parts = name.split(kind === 'command' ? /[/:]/ : '/')
  if (parts.every((part) => (kind === 'page' ? PAGE_PART : WORD).test(part))) return parts
  throw new UsageError(
    `${JSON.stringify(name)} cannot name a ${kind}. Use letters, digits and hyphens, with a slash after each folder: admin/reports.`,
  )
}

async function plan(project: Project, kind: Kind, name: string): Promise<Plan> {
  if (kind === 'page') {
    const { templateExtensions } = await loadSettings(project)
    const extensionOf = (fileName: string): string =>
      templateExtensions.find((extension) => fileName.endsWith(extension)) ?? ''
    const stemOf = (fileName: string): string => fileName.slice(0, fileName.length - extensionOf(fileName).length)
    const parts = partsOf(stemOf(name), kind)
    const starter = pageStarter(parts, extensionOf(name) || (templateExtensions[0] ?? '.njk'))
    return {
      folder: 'views',
      starter,
      identity: (fileName) => splitCapitals(stemOf(fileName)),
      next: `It answers GET /${splitCapitals(parts.join('/'))}`,
    }
  }
  if (kind === 'middleware') {
    const parts = partsOf(withoutExtension(name), kind)
    return {
      folder: 'middleware',
      starter: middlewareStarter(parts),
      identity: withoutExtension,
      next: `Use it as middleware: ['${parts.join('/')}']`,
    }
  }
  const suffix = kind === 'controller' ? 'Controller' : 'Command'
  const parts = partsOf(withoutExtension(name).replace(new RegExp(`(?<=[^/])[-_.]?${suffix}$`, 'i'), ''), kind)
  const identity = (fileName: string): string | undefined =>
    partsOfClassName(withoutExtension(fileName), suffix)?.join('/')
  const starter = (kind === 'controller' ? controllerStarter : commandStarter)(parts)
  const words = identity(starter.name)?.split('/') ?? parts.map(kebab)
  return {
    folder: `${kind}s`,
    starter,
    identity,
    next: kind === 'controller' ? `It answers GET /${words.join('/')}` : `Run it with: wayfold run ${words.join(':')}`,
  }
}

export async function make(project: Project, kind: Kind, name: string): Promise<number> {
  const { folder, starter, identity, next } = await plan(project, kind, name.replace(/^\//, ''))
  const { files } = project.scanner.files.list(path.join(project.root, folder))
  const existing = files.find((file) => identity(file.name) === identity(starter.name))?.name
  if (existing || !writeNew(path.join(project.root, folder, starter.name), starter.code)) {
    throw new UsageError(`${folder}/${existing ?? starter.name} exists already, and was left as it is.`)
  }
  print([`Created ${folder}/${starter.name}`, next])
  return 0
}
