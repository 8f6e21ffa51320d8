import { distinct, isFatal, warning, type Problem } from '../../../conventions/problems.js'
import { unplacedBlocks } from '../../../views/check/blocks.js'
import { unknownFilters } from '../../../views/check/filters.js'
import type { Finding } from '../../../views/check/finding.js'
import type { Lookups } from '../../../views/check/flow/lookups.js'
import { tagsOf } from '../../../views/check/html.js'
import type { ParsedTemplate } from '../../../views/check/templates.js'
import { KINDS } from '../../../views/kinds.js'
import type { AppSnapshot } from '../snapshot.js'
import { AppTemplates } from './app-templates.js'
import { assetNamesIn, checkAssetName } from './assets.js'
import { AppCode } from './code.js'
import { checkForms } from './forms.js'
import { Links } from './links.js'
import { Renderings } from './renderings.js'
import { checkIsRouteCall, checkUrlCall } from './route-names.js'
import { listSourceFiles } from './source-files.js'
import { CannotCompile, findCompiler } from './typescript/compiler.js'
import { readShapes } from './typescript/shadow.js'
import { checkViewName, viewNamesIn } from './view-names.js'

/** Checks an app's templates against its routes, its code and one another. All that it finds are warnings. */
export class TemplateChecks {
  readonly #templates: AppTemplates
  readonly #code = new AppCode()
  #sourceFiles: string[] = []
  #lookups: Lookups | undefined

  /** `pause` is awaited between small steps, so that `dev` can serve requests meanwhile, or throw to stop. */
  constructor(
    private readonly snapshot: AppSnapshot,
    private readonly pause: () => unknown = () => {},
  ) {
    this.#templates = new AppTemplates(snapshot)
  }

  /** All that needs no compiler. */
  async names(): Promise<Problem[]> {
    const { snapshot, pause } = this
    const templates = this.#templates
    if (!hasWorkingConfig(snapshot)) return []
    await templates.load(pause)
    await this.#readCode()

    const viewNames = viewNamesIn(templates, this.#code)
    const renderedAlone = new Set(
      [...viewNames.map(({ name }) => name), ...this.#code.calls.flatMap(({ names }) => names)].map(
        (name) => name.split('#')[1] ?? '',
      ),
    )
    const problems = viewNames.flatMap((name) => checkViewName(name, templates))
    // While a controller or a routes file is broken, routes are missing, and correct templates would be blamed.
    const knowsRoutes = !snapshot.table.problems.some(isFatal)
    const links = new Links(snapshot, (path) => this.#isOnFastify(path))
    for (const name of assetNamesIn(templates, this.#code))
      problems.push(...checkAssetName(name, snapshot.publicFiles, links.publicPaths))
    const computedBlocks = [...this.#code.computedNames, ...templates.computedNames()].filter((start) =>
      start.includes('#'),
    )
    for (const { parsed, name, allViews } of templates.all) {
      await pause()
      const findings = unknownFilters(parsed)
      const hasComputedBlock = computedBlocks.some((start) => name.startsWith(start.split('#')[0]!))
      if (!hasComputedBlock) findings.push(...unplacedBlocks(parsed, allViews, templates.parsed, renderedAlone))
      problems.push(...findings.map(asWarning), ...(knowsRoutes ? this.#checkUrls(parsed, links) : []))
    }
    if (knowsRoutes) this.#lookups = await new Renderings(snapshot, templates, this.#code).follow(pause)
    return distinct([...problems, ...this.#own(this.#lookups?.findings() ?? [])])
  }

  /** After `names`, checks the data's fields with the app's own TypeScript. `skipped` says why that could not be done. */
  async fields(): Promise<{ warnings: Problem[]; skipped?: string }> {
    const lookups = this.#lookups
    if (this.#templates.all.length === 0) return { warnings: [] }
    if (!lookups) return { warnings: [], skipped: 'the problems above come first.' }
    const { project } = this.snapshot
    try {
      const shapeOf = await readShapes(project, findCompiler(project.root), this.#sourceFiles, lookups.types())
      return { warnings: this.#own(lookups.findings(shapeOf)) }
    } catch (error) {
      if (error instanceof CannotCompile) return { warnings: [], skipped: error.message }
      throw error
    }
  }

  async #readCode(): Promise<void> {
    const { project, table } = this.snapshot
    const hasTemplates = this.#templates.all.length > 0
    this.#sourceFiles = await listSourceFiles(this.snapshot, this.pause)
    for (const file of this.#sourceFiles) {
      await this.pause()
      const text = project.scanner.files.peek(file)
      if (hasTemplates || /\.(view|render|asset)\b/.test(text))
        this.#code.read(file, text, table.routesFiles.includes(file))
    }
  }

  #checkUrls(template: ParsedTemplate, links: Links): Problem[] {
    const { table, settings } = this.snapshot
    const { file } = template
    const urlCalls = this.#templates.callsOf(template, 'url')
    const tags = template.isHtml ? tagsOf(template) : []
    const problems = [
      ...urlCalls.flatMap((call) => checkUrlCall(call, file, table)),
      ...checkForms(tags, { file, table, urlCalls, isOnFastify: (path) => this.#isOnFastify(path) }),
    ]
    // A matcher can answer any URL, under any name.
    if (settings.matchers.length > 0) return problems
    const isRouteCalls = this.#templates.callsOf(template, 'isRoute')
    return [
      ...problems,
      ...isRouteCalls.flatMap((call) => checkIsRouteCall(call, file, table)),
      ...links.check(tags, file),
    ]
  }

  #isOnFastify(path: string): boolean {
    const isUnder = (start: string): boolean => start !== '/' && `${path}/`.startsWith(start.replace(/\/?$/, '/'))
    return this.#code.fastifyPaths.some((start) => start === path || isUnder(start))
  }

  /** A library's templates are not the app's to change. */
  #own(findings: Finding[]): Problem[] {
    return findings.filter(({ file }) => this.#templates.isOwn(file)).map(asWarning)
  }
}

/** A broken config is reported elsewhere, and its filters and globals would seem to be missing. */
function hasWorkingConfig(snapshot: AppSnapshot): boolean {
  const { settings, table } = snapshot
  try {
    if (settings.nunjucks) snapshot.viewsOf(table.blocks[0]!).renderer(KINDS.html)
    return !settings.problems.some(isFatal)
  } catch {
    return false
  }
}

function asWarning({ code, file, line, message, fix }: Finding): Problem {
  return warning(code, { file, line }, message, fix)
}
