import { byDefaultPrecedence } from '../../../conventions/router/precedence.js'
import { actionOf, describeRoute, streamOf, type Route } from '../../../conventions/table/route.js'
import { lineOf } from '../../../conventions/problems.js'
import { relativeName } from '../../../support/paths.js'
import type { Dictionary } from '../../../support/values.js'
import { responseSchemaOf } from '../../response/response-schema.js'
import type { LoadedController } from '../link/controllers.js'
import type { AppSnapshot } from '../snapshot.js'
import type { Components } from './components.js'
import { listsOf, Outcomes, type Outcome, type Source } from './outcomes.js'
import { unknownFields } from './unknown-fields.js'

/** A route that belongs in the document, with all that is known of it. Its outcome's JSON is published. */
export interface DescribedRoute {
  route: Route
  controller: LoadedController | undefined
  meta: Dictionary
  source: Source | undefined
  outcome: Outcome
  /** Tells the user something about this route. */
  note(text: string): void
}

export interface DocumentOptions {
  /** Asks a compiler what functions return. It gives nothing for one that it cannot tell. */
  inferReturns?: (sources: Source[]) => Promise<(Outcome | undefined)[]>
  note?: (text: string) => void
}

const MAX_FIELDS = 8

/** The routes that respond with JSON or stream, in the order in which they win a path. */
export async function describeRoutes(
  snapshot: AppSnapshot,
  components: Components,
  options: DocumentOptions,
): Promise<DescribedRoute[]> {
  const { table, linker, project } = snapshot
  const outcomes = new Outcomes(snapshot, components)
  const found: { route: Route; source: Source | undefined; outcome: Outcome | undefined }[] = []
  const unread: { source: Source; take(inferred: Outcome): void }[] = []
  for (const route of table.routes.toSorted(byDefaultPrecedence)) {
    const source = outcomes.sourceOf(route)
    const known = await outcomes.of(route, source)
    const one: (typeof found)[number] = { route, source, outcome: known }
    found.push(one)
    if (!source) continue
    if (known?.needsCompiler) unread.push({ source, take: (inferred) => (one.outcome = inferred) })
    else if (!known && (await outcomes.mayReturnList(route, source))) {
      unread.push({ source, take: (inferred) => (one.outcome = listsOf(inferred)) })
    }
  }
  const inferred = unread.length > 0 ? await options.inferReturns?.(unread.map(({ source }) => source)) : []
  inferred?.forEach((outcome, index) => outcome && unread[index]!.take(outcome))

  const all: DescribedRoute[] = []
  for (const { route, source, outcome } of found) {
    if (!outcome) continue
    const action = actionOf(route)
    const controller = action && (await linker.controller(action.controller))
    const location = action ? { file: action.controller.file, line: action.method.line } : route.location
    const note = (text: string): void =>
      options.note?.(
        `${describeRoute(route)} (${relativeName(project.root, location.file)}:${lineOf(location)}): ${text}`,
      )
    const described = { route, controller, meta: (await linker.route(route)).info.meta, source, outcome, note }
    all.push(described)
    outcome.json &&= components.publish(outcome.json, 'output')
    noteUnknown(described, components)
  }
  return all
}

function describesResponse(meta: Dictionary): boolean {
  const { responses } = (meta.openapi ?? {}) as { responses?: Dictionary<{ content?: unknown } | undefined> }
  return Object.entries(responses ?? {}).some(([status, response]) => status.startsWith('2') && response?.content)
}

function noteUnknown({ route, controller, meta, outcome, note }: DescribedRoute, components: Components): void {
  const hasSchema = responseSchemaOf(route, controller) !== undefined
  if (!outcome.json) {
    if (hasSchema && streamOf(route)) note('Its schemas.response has no effect on a stream. Remove it.')
    return
  }
  const fields = unknownFields(outcome.json, components)
  if (fields.length === 0 || describesResponse(meta)) return
  const bySchema = actionOf(route) ? ', or give it a schemas.response' : ''
  const fix = hasSchema
    ? 'Give that part of its schemas.response a type, as with .pipe() after a transform.'
    : `Write its return type, with no "any" or "unknown"${bySchema}. A type that tsc cannot find is "any" too.`
  if (fields.includes('')) return note(`The response is unknown. ${outcome.whyUnknown ?? fix}`)
  const more = fields.length > MAX_FIELDS ? ` and ${fields.length - MAX_FIELDS} more` : ''
  note(`In the response, the type of ${fields.slice(0, MAX_FIELDS).join(', ')}${more} is unknown. ${fix}`)
}
