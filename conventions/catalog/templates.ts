import { getOrMake, groupBy } from '../../support/values.js'
import { kebab } from '../names.js'
import type { Problem } from '../problems.js'
import type { Block } from '../routes-file/blocks.js'
import type { ListedFile } from '../scan/files.js'
import type { Action, Controller } from './controllers.js'

export interface Template {
  /** Relative to its views folder: `users/show.njk`. */
  name: string
  /** Without the extension that picks its engine. */
  stem: string
  /** The name that is compared with actions: in kebab case, with no extension. */
  key: string
  file: string
  /** The block whose folder holds it. */
  block: Block
  owners: Action[]
  /** The controller whose view folder contains it. */
  controller?: Controller
  /** The first other file that names it in a literal, from the app's root. */
  namedIn?: string
  /** Why it is not a page. `reason` is phrased to follow "it". */
  hidden?: { code: 'reserved-folder' | 'other-extension' | 'not-an-action' | 'rendered-by-name'; reason: string }
  problems: Problem[]
}

const RESERVED_FOLDERS = ['layouts', 'partials', 'errors', 'emails']

/** The longest of the extensions that a name ends in, since one may be `.html` and another `.eta.html`. */
function extensionOf(name: string, extensions: string[]): string | undefined {
  return extensions.filter((one) => name.endsWith(one)).sort((a, b) => b.length - a.length)[0]
}

/** The template in a file, if it has one of the extensions. */
export function createTemplate(name: string, file: string, block: Block, extensions: string[]): Template | undefined {
  const extension = extensionOf(name, extensions)
  if (!extension) return undefined
  const stem = name.slice(0, -extension.length)
  const key = kebab(stem.replace(/\.(html|xml|json|txt)$/, ''))
  const folders = key.split('/').slice(0, -1)
  const reserved = folders.find((folder) => RESERVED_FOLDERS.includes(folder))
  const hidden: Template['hidden'] = reserved ? { code: 'reserved-folder', reason: `is under ${reserved}/` } : undefined
  return { name, stem, key, file, block, owners: [], hidden, problems: [] }
}

/** An action's template is not a page anyway, and rendering a form again by name must not remove its GET route. */
export function hideIfNamed(template: Template): void {
  if (template.namedIn === undefined || template.owners.length > 0) return
  template.hidden ??= { code: 'rendered-by-name', reason: `is named in ${template.namedIn}` }
}

/** A copy without all that follows from the controllers. */
export function withoutOwners(template: Template): Template {
  const { hidden } = template
  const isByFileName = hidden?.code === 'reserved-folder' || hidden?.code === 'other-extension'
  return { ...template, owners: [], controller: undefined, hidden: isByFileName ? hidden : undefined }
}

/** The templates of one views folder. */
export class TemplateFolder {
  readonly #byName = new Map<string, Template>()
  readonly #byStem = new Map<string, Template>()
  readonly #byKey: Map<string, Template[]>

  /** `all` is sorted by extension in the config's order, then those without a content type in their name first. */
  private constructor(readonly all: Template[]) {
    for (const template of all) {
      getOrMake(this.#byStem, template.stem, () => template)
      this.#byName.set(template.name, template)
    }
    this.#byKey = groupBy(all, ({ key }) => key)
  }

  static of(files: ListedFile[], block: Block, extensions: string[]): TemplateFolder {
    const rankOf = ({ name, stem }: Template): number => extensions.indexOf(name.slice(stem.length))
    const folder = new TemplateFolder(
      files
        .flatMap(({ name, file }) => createTemplate(name, file, block, extensions) ?? [])
        .sort((a, b) => rankOf(a) - rankOf(b) || a.stem.length - b.stem.length),
    )
    for (const template of folder.all) {
      const winner = folder.#byStem.get(template.stem)!
      if (winner !== template)
        template.hidden = { code: 'other-extension', reason: `loses to ${winner.name}, whose extension comes first` }
    }
    return folder
  }

  replacing(renewed: Map<Template, Template>): TemplateFolder {
    if (!this.all.some((one) => renewed.has(one))) return this
    return new TemplateFolder(this.all.map((one) => renewed.get(one) ?? one))
  }

  /** By its name, with or without the extension. */
  named(name: string): Template | undefined {
    return this.#byName.get(name) ?? this.#byStem.get(name)
  }

  /** The templates with this key. The first is the one to render. */
  withKey(key: string): Template[] {
    return this.#byKey.get(key) ?? []
  }
}
