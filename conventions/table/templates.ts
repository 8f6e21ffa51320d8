import { groupBy } from '../../support/values.js'
import type { Block } from '../definitions/blocks.js'
import { kebab } from '../names.js'
import type { Problem } from '../problems.js'
import type { ListedFile } from '../source/files.js'
import type { Action, Controller } from './controllers.js'

export interface Template {
  /** From its views folder: `users/show.njk`. */
  name: string
  /** Without the extension that picks its engine. */
  stem: string
  /** As an action owns it: in kebab case, and with no extension at all. */
  key: string
  file: string
  /** The block whose folder holds it. */
  block: Block
  owners: Action[]
  /** The controller in whose view folder it lies. */
  controller?: Controller
  /** Why it is not a page, in words that follow its name. */
  hidden?: string
  problems: Problem[]
}

const RESERVED_FOLDERS = ['layouts', 'partials', 'errors', 'emails']

/** The templates of one views folder. */
export class TemplateFolder {
  readonly all: Template[] = []
  readonly #byName = new Map<string, Template>()
  readonly #byKey: Map<string, Template[]>

  constructor(files: ListedFile[], block: Block, extensions: string[]) {
    const ranked = files.flatMap(({ name, file }) => {
      const [extension] = extensions.filter((one) => name.endsWith(one)).sort((a, b) => b.length - a.length)
      if (!extension) return []
      const stem = name.slice(0, -extension.length)
      const key = kebab(stem.replace(/\.(html|xml|json|txt)$/, ''))
      const reserved = key
        .split('/')
        .slice(0, -1)
        .find((folder) => RESERVED_FOLDERS.includes(folder))
      const template: Template = {
        name,
        stem,
        key,
        file,
        block,
        owners: [],
        hidden: reserved && `is under ${reserved}/`,
        problems: [],
      }
      return [{ template, rank: extensions.indexOf(extension) }]
    })
    for (const { template } of ranked.sort(
      (a, b) => a.rank - b.rank || a.template.stem.length - b.template.stem.length,
    )) {
      const winner = this.#byName.get(template.stem)
      if (winner?.stem === template.stem) template.hidden = `loses to ${winner.name}, whose extension comes first`
      else this.#byName.set(template.stem, template)
      this.#byName.set(template.name, template)
      this.all.push(template)
    }
    this.#byKey = groupBy(this.all, ({ key }) => key)
  }

  /** By its name, with or without the extension. */
  named(name: string): Template | undefined {
    return this.#byName.get(name)
  }

  /** Every spelling of a name, the one to render first. */
  withKey(key: string): Template[] {
    return this.#byKey.get(key) ?? []
  }
}
