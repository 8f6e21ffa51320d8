import path from 'node:path'
import type { Controller } from '../../conventions/catalog/controllers.js'
import { isFatal, type Problem } from '../../conventions/problems.js'
import type { AppAddress } from '../../conventions/router/urls/build.js'
import type { Block } from '../../conventions/routes-file/blocks.js'
import { buildTable, type RouteTable, type TableLoader } from '../../conventions/table/table.js'
import type { Awaitable } from '../../support/awaitable.js'
import { getOrMake } from '../../support/values.js'
import { addedLoaders } from '../../views/nunjucks/renderer.js'
import type { MissingName } from '../../views/nunjucks/runtime/missing-names.js'
import { Views } from '../../views/views.js'
import type { App } from '../api/app.js'
import { PendingRequests } from '../request/pending.js'
import { PublicFiles } from '../request/public-files.js'
import type { RequestState } from '../request/state.js'
import { configuredTypes, DEFAULT_PORT, type Settings } from './config/settings.js'
import { Events } from './events.js'
import { Linker } from './link/linker.js'
import { moduleLoader } from './modules/loader.js'
import { collectProblems, type Project } from './project.js'

/** How `dev` takes part in a request. `start` has none. */
export interface DevHooks {
  /** The page or JSON that explains a failure, or nothing to leave it to the app. */
  explain(
    state: RequestState,
    error: unknown,
    appHasPage: boolean,
  ): Awaitable<{ type: string; text: string } | undefined>
  /** Called once for each request that reaches the app, before its response is sent. */
  responded(state: RequestState): void
  printedMissing(snapshot: AppSnapshot, missing: MissingName): void
}

export interface ServeOptions {
  /** The port that is listened on, where it differs from the settings'. */
  port?: number
  mount?: string
  dev?: DevHooks
}

/** The app at one moment: settings, routes, code and templates. A save makes a new one, and requests in flight finish on the one that they began with. */
export class AppSnapshot {
  readonly linker: Linker
  readonly events: Events
  readonly address: AppAddress
  readonly publicFiles: PublicFiles
  /** Problems that keep every route from being served. */
  readonly blocking: Problem[]
  readonly pending = new PendingRequests()
  /** The app that serves it. `check`, `explain` and most commands start none. */
  app: App | undefined
  readonly #views = new Map<string[], Views>()
  readonly #loadedTemplates = new Set<string>()

  constructor(
    readonly project: Project,
    readonly settings: Settings,
    readonly table: RouteTable,
    readonly serving: ServeOptions = {},
  ) {
    const origin = new URL(settings.url ?? `http://localhost:${serving.port ?? settings.port ?? DEFAULT_PORT}`)
    this.address = { origin, mount: serving.mount ?? '', trailingSlash: settings.trailingSlash }
    this.blocking = [...settings.problems.filter(isFatal), ...table.blocking]
    this.publicFiles = new PublicFiles(path.join(project.root, 'public'))
    this.events = new Events(settings.on)
    this.linker = new Linker(this)
  }

  viewsOf({ viewFolders }: Block): Views {
    return getOrMake(this.#views, viewFolders, () => {
      const { templateExtensions: extensions, engines, nunjucks: configure } = this.settings
      const read = (file: string): string => this.project.scanner.files.text(file)
      const { dev } = this.serving
      const onMissing = dev && ((missing: MissingName): void => dev.printedMissing(this, missing))
      return new Views(viewFolders, {
        extensions,
        engines,
        configure,
        onMissing,
        read,
        loadedFiles: this.#loadedTemplates,
      })
    })
  }
}

/** `previous` is a table that was loaded with the same settings. */
export function loadTable(project: Project, settings: Settings, previous?: RouteTable): Promise<RouteTable> {
  const importedClasses = async (routesFiles: string[], controllers: Controller[]): Promise<Map<unknown, string>> => {
    // A matcher in the config may name a class too.
    const imported = moduleLoader().importsOf(settings.file ? [...routesFiles, settings.file] : routesFiles)
    const classes = new Map<unknown, string>()
    for (const { file, shape } of controllers.filter((controller) => imported.has(controller.file))) {
      const module = await collectProblems([], () => project.import(file))
      if (module) classes.set(module[shape?.exportName ?? 'default'], file)
    }
    return classes
  }
  const tableSettings = {
    root: project.root,
    templateExtensions: settings.templateExtensions,
    loaderHas: settings.nunjucks && addedLoaders(settings.nunjucks),
    ...configuredTypes(settings),
    conditionNames: Object.keys(settings.conditions),
  }
  const loader: TableLoader = { definition: (file, problems) => project.importDefault(file, problems), importedClasses }
  return buildTable(project.scanner, tableSettings, loader, previous)
}
