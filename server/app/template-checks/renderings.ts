import { parametersOf, type Route } from '../../../conventions/table/route.js'
import { realPath } from '../../../support/paths.js'
import { getOrMake } from '../../../support/values.js'
import { Flow } from '../../../views/check/flow/flow.js'
import type { Lookups } from '../../../views/check/flow/lookups.js'
import type { Rendering } from '../../../views/check/flow/scope.js'
import {
  apply,
  MORE_KEYS,
  NO_DATA,
  OPEN,
  typed,
  union,
  UNSURE,
  VIEW_FUNCTION,
  withKeys,
  type Value,
} from '../../../views/check/flow/values.js'
import { NO_ROUTE } from '../../request/context.js'
import type { AppSnapshot } from '../snapshot.js'
import type { AppTemplate, AppTemplates } from './app-templates.js'
import type { AppCode } from './code.js'
import type { DataSource } from './typescript/shadow.js'

const ERROR_PAGE = /^errors\/(\d{3}|error)\./
const DECLARED_STATE = typed({ exportedType: 'State' } satisfies DataSource)
const ERROR_DATA = withKeys('data', ['statusCode', 'error', 'message', 'errors'])
/** JavaScript may add keys to any object later, so what the compiler infers for it is not the whole truth. */
const TYPESCRIPT = /\.m?ts$/

/** Lists each way in which the app renders a template, and follows them all. */
export class Renderings {
  readonly #sources = new Map<string, Value>()
  readonly #allParameters: string[]
  readonly #controllerFiles: Set<string>

  constructor(
    private readonly snapshot: AppSnapshot,
    private readonly templates: AppTemplates,
    private readonly code: AppCode,
  ) {
    const { routes, blocks, catalog } = snapshot.table
    this.#controllerFiles = new Set(
      catalog.controllers.filter(({ actions }) => actions.length > 0).map(({ file }) => file),
    )
    this.#allParameters = [
      ...new Set([...routes.flatMap(parametersOf), ...blocks.flatMap(({ defaults }) => Object.keys(defaults))]),
    ]
  }

  async follow(pause: () => unknown): Promise<Lookups> {
    const { templates, code } = this
    const flow = new Flow({
      templates: templates.parsed,
      dataKeys: code.assigned.data.keys,
      stateKeys: code.assigned.state.keys,
      isOwn: (file) => templates.isOwn(file),
      classData: (file) => this.#returnedBy(realPath(file), 'default', 'data'),
    })
    for (const rendering of [
      ...this.#ofRoutes(),
      ...this.#ofCalls(),
      ...this.#ofErrors(),
      ...this.#ofComputedNames(),
    ]) {
      await pause()
      flow.follow(rendering)
    }
    // Nothing renders the rest by a literal name. Those that others name come last, as the others may yet reach them.
    const named = new Set(this.snapshot.table.catalog.named.map(({ file }) => file))
    for (const isNamed of [false, true]) {
      flow.followUncalledMacros()
      for (const template of templates.all.filter(({ parsed }) => named.has(parsed.file) === isNamed)) {
        await pause()
        if (!flow.reached.has(template.parsed.file)) flow.follow(this.#withAnyData(template))
      }
    }
    flow.followUncalledMacros()
    return flow.lookups
  }

  #ofRoutes(): Rendering[] {
    return this.snapshot.table.routes.flatMap((route) => {
      if (!route.template) return []
      const { target, location } = route
      const codeFile =
        target.kind === 'action'
          ? target.action.controller.file
          : target.kind === 'function'
            ? location.file
            : undefined
      const request = this.#request(parametersOf(route), codeFile)
      return [
        {
          views: this.snapshot.viewsOf(route.block),
          file: route.template.file,
          data: this.#withUnseenKeys(this.#dataOf(route)),
          request,
        },
      ]
    })
  }

  #dataOf({ target }: Route): Value {
    if (target.kind !== 'action') return target.kind === 'function' ? OPEN : NO_DATA
    const { controller, method } = target.action
    const returned = this.#returnedBy(controller.file, controller.shape!.exportName, method.name)
    // The config's `results` may turn the value into another.
    return this.snapshot.settings.results.length > 0 ? union(returned, UNSURE) : returned
  }

  #ofCalls(): Rendering[] {
    return this.code.calls.flatMap((call) => {
      const { file, data: written, isCertain } = call
      let data = written === 'none' && isCertain ? NO_DATA : OPEN
      if (typeof written === 'object' && isCertain && TYPESCRIPT.test(file))
        data = typed({ file, argument: written } satisfies DataSource)
      const common = { data: this.#withUnseenKeys(data), request: this.#request(this.#allParameters, file) }
      return this.templates
        .viewsOfCall(call)
        .flatMap((views) =>
          call.names
            .flatMap((name) => views.lookUp(name) ?? [])
            .map((view) => ({ views, file: view.file, block: view.block, ...common })),
        )
    })
  }

  #ofErrors(): Rendering[] {
    const request = this.#request(this.#allParameters)
    return this.templates.all
      .filter(({ name }) => ERROR_PAGE.test(name))
      .flatMap(({ parsed, allViews }) =>
        allViews.map((views) => ({ views, file: parsed.file, data: ERROR_DATA, request })),
      )
  }

  /**
   * A name that is computed whole may be any that the code spells, or any page's, since a template that is only chosen
   * so stays a page.
   */
  #ofComputedNames(): Rendering[] {
    const { table, settings } = this.snapshot
    const starts = [...this.code.computedNames, ...this.templates.computedNames()].map((start) => start.split('#')[0]!)
    const mayBeAnyPage = starts.includes('') || settings.matchers.length > 0
    const pages = new Set(table.routes.filter(({ kind }) => kind === 'page').map(({ template }) => template?.file))
    const isSpelt = (name: string): boolean =>
      [name, name.replace(/\.[^./]+$/, ''), name.replace(/\.[^/]+$/, '')].some((one) => this.code.looseNames.has(one))
    return this.templates.all
      .filter(
        ({ name, parsed }) =>
          (mayBeAnyPage && pages.has(parsed.file)) ||
          (starts.includes('') && isSpelt(name)) ||
          starts.some((start) => start && name.includes(start)),
      )
      .map((template) => this.#withAnyData(template))
  }

  #withAnyData({ parsed, allViews }: AppTemplate): Rendering {
    return {
      views: allViews[0]!,
      file: parsed.file,
      data: OPEN,
      request: this.#request(this.#allParameters, undefined, true),
    }
  }

  /** Middleware may add to the data, and a call that builds its name may render the same template with more. */
  #withUnseenKeys(data: Value): Value {
    const { assigned, buildsNames } = this.code
    if (assigned.data.hasMore && assigned.data.mayChange) return union(data, UNSURE)
    return assigned.data.hasMore || buildsNames ? union(data, MORE_KEYS) : data
  }

  /** Any key may be there. Those that the app declares in `State` have their types. */
  #state(): Value {
    const { keys, hasMore } = this.code.assigned.state
    if (hasMore) return OPEN
    const fields = new Map([...keys].map((key) => [key, apply('Member', DECLARED_STATE, key)]))
    return union([{ kind: 'fields', role: 'data', fields }], MORE_KEYS)
  }

  #returnedBy(file: string, exportName: string, method: string): Value {
    if (!TYPESCRIPT.test(file)) return OPEN
    return getOrMake(this.#sources, `${method} ${file}`, () => typed({ file, exportName, method } satisfies DataSource))
  }

  /** The request's names. `codeFile` makes the data, in which a key such as `route` would hide one of them. */
  #request(parameters: string[], codeFile?: string, isUnsure = false): Rendering['request'] {
    const { assigned, filesWithKey } = this.code
    const unlessHidden = (name: string, value: Value, mayHaveMore: boolean): [string, Value | undefined] => {
      const files = filesWithKey.get(name)
      const isInHelper = [...(files ?? [])].some((file) => !this.#controllerFiles.has(file))
      const isInViewClass = [...(files ?? [])].some((file) => /\.view\.m?[jt]s$/.test(file))
      if (assigned.data.keys.has(name) || isInViewClass || (codeFile && files?.has(codeFile))) return [name, undefined]
      return [name, isUnsure || mayHaveMore || (codeFile && isInHelper) ? union(value, UNSURE) : value]
    }
    const hasMoreParameters = assigned.params.hasMore || this.snapshot.settings.matchers.length > 0
    return new Map([
      unlessHidden('params', withKeys('request', [...parameters, ...assigned.params.keys]), hasMoreParameters),
      // "route" is an everyday word, which may come in a database's row without the source ever spelling it.
      unlessHidden('route', withKeys('fixed', Object.keys(NO_ROUTE)), codeFile !== undefined),
      unlessHidden('state', this.#state(), false),
      ['query', OPEN],
      ['url', OPEN],
      ['isRoute', OPEN],
      ['view', VIEW_FUNCTION],
    ])
  }
}
