import { problem, type Problem } from '../../conventions/problems.js'
import type { Input, SegmentInput } from '../../conventions/table/inputs.js'
import { actionOf, type Route } from '../../conventions/table/route.js'
import type { FieldError } from '../../conventions/types/check.js'
import { converterFor } from '../../conventions/types/scalars.js'
import { andThen, firstOf, type Awaitable } from '../../support/awaitable.js'
import { ownValue, toList } from '../../support/values.js'
import type { StandardSchema } from '../api/routes.js'
import { HttpError, InputError } from '../http-error.js'
import type { LoadedController } from '../link/controllers.js'
import type { RequestContext } from '../request/context.js'
import type { Site } from '../site.js'
import { schemaValidator, typeValidator, type Part, type Validator } from './validate.js'

type Reader = (ctx: RequestContext) => unknown
/** Changes the arguments in place, after all have been read. */
type Stage = (ctx: RequestContext, args: unknown[], errors: FieldError[]) => Awaitable<void>

function segmentReader({ parameter: { name, rest }, schema }: SegmentInput): Reader {
  const convert = converterFor(schema)
  if (!rest) {
    return ({ params }) => {
      const text = ownValue(params, name)
      return text === undefined ? undefined : convert(text)
    }
  }
  return ({ match, params }) => {
    const sent = match!.values[match!.entry.slots.findIndex((slot) => slot.name === name)]
    return (sent?.length ? toList(sent) : (ownValue(params, name) ?? '').split('/').filter(Boolean)).map(convert)
  }
}

function readerOf(input: Input): Reader {
  if (input.kind === 'segment') return segmentReader(input)
  if (input.kind === 'query') return (ctx) => ctx.query
  if (input.kind === 'body') return (ctx) => ctx.body
  return input.kind === 'context' ? (ctx) => ctx : () => []
}

function bindingStage({ settings }: Site, binding: string, index: number): Stage {
  const find = settings.bindings[binding]!
  return (ctx, args) => {
    if (args[index] === undefined) return
    return andThen(find(args[index] as string, ctx), (record) => {
      if (record === undefined || record === null || record === false) throw new HttpError(404)
      args[index] = record
    })
  }
}

/** With no parameter to receive the checked value, the context does. */
function validationStage(part: Part, validate: Validator, index: number): Stage {
  return (ctx, args, errors) =>
    andThen(validate(ctx), (checked) => {
      for (const error of checked.errors) errors.push(error)
      if (index !== -1) args[index] = checked.value
      else if (checked.errors.length === 0) ctx[part] = checked.value as never
    })
}

/** Builds, once, the function that gives an action its arguments. */
export function linkArguments(
  site: Site,
  route: Route,
  loaded: LoadedController | undefined,
  problems: Problem[],
): (ctx: RequestContext) => Awaitable<unknown[]> {
  const action = actionOf(route)
  const inputs = action?.inputs ?? []
  const stages = inputs.flatMap((input, index) =>
    input.kind === 'segment' && input.binding ? [bindingStage(site, input.binding, index)] : [],
  )

  for (const part of ['query', 'body'] as const) {
    const index = inputs.findIndex(({ kind }) => kind === part)
    const parameter = inputs[index]?.parameter
    const standard = (route.schemas?.[part] ?? (action && ownValue(loaded?.schemas, action.method.name)?.[part])) as
      StandardSchema | undefined
    if (action && parameter?.unreadable && !standard) {
      const message = `The type of "${part}" in ${action.method.name}(), ${parameter.typeText ?? 'taken from its default'}, cannot be checked: ${parameter.unreadable}.`
      const fix = `Simplify the type, or give a Standard Schema: static schemas = { ${action.method.name}: { ${part}: schema } }.`
      problems.push(problem('unreadable-type', { file: action.controller.file, line: parameter.line }, message, fix))
    }
    const validate = standard
      ? schemaValidator(part, standard)
      : typeValidator(part, parameter?.schema, parameter?.optional ?? false)
    if (validate) stages.push(validationStage(part, validate, index))
  }

  const readers = inputs.map(readerOf)
  const hasRest = inputs.at(-1)?.parameter.rest === true && inputs.at(-1)?.kind === 'segment'
  const errorsIndex = inputs.findIndex(({ kind }) => kind === 'errors')
  const read = (ctx: RequestContext): unknown[] => readers.map((reader) => reader(ctx))
  if (stages.length === 0) return hasRest ? (ctx) => withRest(read(ctx)) : read

  return (ctx) => {
    const args = read(ctx)
    const errors = errorsIndex === -1 ? [] : (args[errorsIndex] as FieldError[])
    return andThen(
      firstOf(stages, (stage) => stage(ctx, args, errors)),
      () => {
        if (errors.length > 0 && errorsIndex === -1) throw new InputError(errors)
        return hasRest ? withRest(args) : args
      },
    )
  }
}

function withRest(args: unknown[]): unknown[] {
  return [...args.slice(0, -1), ...(args.at(-1) as unknown[])]
}
