import type { Layer } from '../../../conventions/guards/chains.js'
import type { Problem } from '../../../conventions/problems.js'
import { checkSteps } from '../../../conventions/routes-file/middleware-shape.js'
import {
  PARAMETER_IN_ARGUMENT,
  parametersIn,
  type MiddlewareEntry,
} from '../../../conventions/routes-file/middleware.js'
import type { Condition } from '../../../conventions/routes-file/rules/conditions.js'
import type { Awaitable } from '../../../support/awaitable.js'
import { getOrMake, isClass, ownValue, type Dictionary } from '../../../support/values.js'
import type { Context } from '../../api/context.js'
import type { RequestState } from '../../request/state.js'
import { runRule } from '../../response/rules.js'
import type { AppSnapshot } from '../snapshot.js'

export type Step = (ctx: Context, ...args: unknown[]) => unknown
export type Around = (ctx: Context, next: (error?: unknown) => Promise<void>, ...args: unknown[]) => unknown

export interface Steps {
  before?: Step
  between?: Step
  after?: Step
}

/** A middleware, ready to run. It has `steps` or is `around`. */
export interface LinkedLayer {
  entry: MiddlewareEntry
  isGlobal: boolean
  when: Condition | undefined
  args(state: RequestState): unknown[]
  steps: ((state: RequestState) => Awaitable<Steps>) | undefined
  /** Its steps, where they are the same for every request. */
  object: Steps | undefined
  around: Around | undefined
}

/** Imports named middleware, and makes layers of entries. */
export class MiddlewareLinker {
  readonly #named = new Map<string, Promise<unknown>>()

  constructor(private readonly snapshot: AppSnapshot) {}

  named(name: string): Promise<unknown> {
    return getOrMake(this.#named, name, async () => {
      const { project, table } = this.snapshot
      const { real: file } = table.context.middlewareFiles.get(name)!
      const problems: Problem[] = []
      const loaded = await project.importDefault(file, problems)
      const invalid = loaded && checkSteps(loaded.value, `The middleware "${name}"`, { file, keys: [] })
      if (!loaded || invalid) throw project.error(invalid ? [invalid] : problems)
      return loaded.value
    })
  }

  link(layers: Layer[]): Promise<LinkedLayer[]> {
    return Promise.all(
      layers.map(async ({ entry, level }) =>
        linkLayer(entry, level === 'global', entry.name ? await this.named(entry.name) : entry.value),
      ),
    )
  }
}

function linkLayer(entry: MiddlewareEntry, isGlobal: boolean, value: unknown): LinkedLayer {
  const around = typeof value === 'function' && !isClass(value) ? (value as Around) : undefined
  const steps = around ? undefined : stepsFactory(entry, value)
  const object = typeof value === 'function' || entry.rule ? undefined : (value as Steps)
  return { entry, isGlobal, when: entry.when, args: argumentsReader(entry.args), steps, object, around }
}

function stepsFactory({ rule }: MiddlewareEntry, value: unknown): LinkedLayer['steps'] {
  if (rule) return (state) => ({ before: () => runRule(state, rule) })
  return isClass(value) ? (state) => state.create(value) as Awaitable<Steps> : () => value as Steps
}

/** Parameters are filled in after the list is split, so that a comma in one cannot add an argument. */
function argumentsReader(args: string[]): LinkedLayer['args'] {
  if (args.flatMap(parametersIn).length === 0) return () => args
  return ({ params }) => args.map((argument) => fillArgument(argument, params))
}

/** An optional parameter that is absent is `undefined`, so that the step's own default applies. */
export function fillArgument(argument: string, params: Dictionary<string>): string | undefined {
  const filled = argument.replace(PARAMETER_IN_ARGUMENT, (_, name: string) => ownValue(params, name) ?? '')
  const isAbsent = filled === '' && parametersIn(argument).some((name) => !Object.hasOwn(params, name))
  return isAbsent ? undefined : filled
}
