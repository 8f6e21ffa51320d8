import type { Action } from '../../../conventions/catalog/controllers.js'
import { adviceForType, type Input, type SegmentInput } from '../../../conventions/catalog/inputs.js'
import { problem, type Problem } from '../../../conventions/problems.js'
import type { Parameter } from '../../../conventions/scan/signatures.js'
import { fieldError, type FieldError } from '../../../conventions/schema/validate/fields.js'
import { converterFor } from '../../../conventions/schema/validate/scalars.js'
import { actionOf, type Route } from '../../../conventions/table/route.js'
import { andThen, firstOf, type Awaitable } from '../../../support/awaitable.js'
import { ownValue, toList } from '../../../support/values.js'
import type { StandardSchema } from '../../api/schema.js'
import type { LoadedController } from '../../app/link/controllers.js'
import type { AppSnapshot } from '../../app/snapshot.js'
import { HttpError, InputError } from '../../response/http-error.js'
import { openUpload } from '../../streaming/upload.js'
import type { RequestState } from '../state.js'
import { createErrorList } from './form-state.js'
import { serviceOf } from './services.js'
import { standardValidator } from './standard-schema.js'
import { orLeftOut, typeValidator, type InputPart, type Validator } from './validate.js'

/** Changes the arguments in place, after all have been read. */
type Stage = (state: RequestState, args: unknown[], errors: FieldError[]) => Awaitable<void>

function bindingStage({ settings }: AppSnapshot, binding: string, index: number): Stage {
  const find = settings.bindings[binding]!
  return (state, args) => {
    if (args[index] === undefined) return
    return andThen(find(args[index] as string, state.ctx), (record) => {
      if (!isFound(record)) throw new HttpError(404)
      args[index] = record
    })
  }
}

function serviceStage(service: string, index: number): Stage {
  return (state, args) =>
    andThen(serviceOf(state, service), (value) => {
      args[index] = value
    })
}

/** With no parameter to receive the validated value, it goes into `ctx.query` or `ctx.body`. */
function validationStage(part: InputPart, validate: Validator, index: number): Stage {
  return (state, args, errors) =>
    andThen(validate(state), (result) => {
      for (const error of result.errors) errors.push(error.field ? error : fieldError({ ...error, field: part }))
      if (index !== -1) args[index] = result.value
      else if (result.errors.length === 0) state.ctx[part] = result.value as never
    })
}

/** The schema that stands in for a type: the route's, the class's, or else the one that the type is inferred from. */
export function standardSchemaOf(
  route: Route,
  loaded: LoadedController | undefined,
  part: InputPart,
): { schema: StandardSchema; optional: boolean } | undefined {
  const action = actionOf(route)
  const ofClass = action && ownValue(loaded?.schemas, action.method.name)
  const explicit = (route.schemas?.[part] ?? ofClass?.[part]) as StandardSchema | undefined
  if (explicit) return { schema: explicit, optional: false }
  const parameter = action?.inputs.find(({ kind }) => kind === part)?.parameter
  const schema = parameter && loaded?.inferred.get(parameter)?.schema
  return schema && { schema, optional: parameter.optional || parameter.schemaValue?.optional === true }
}

function unreadableInput({ controller, method }: Action, parameter: Parameter): Problem {
  const { name, line, typeText, unreadable } = parameter
  const message = `The type of "${name}" in ${method.name}(), ${typeText ?? 'taken from its default'}, cannot be checked: ${unreadable}.`
  const fix = `Simplify the type, or give a Standard Schema: static schemas = { ${method.name}: { ${name}: schema } }.`
  return problem('unreadable-type', { file: controller.file, line }, message, adviceForType(parameter) ?? fix)
}

/** Builds, once, the function that reads an action's arguments. */
export function linkArguments(
  snapshot: AppSnapshot,
  route: Route,
  loaded: LoadedController | undefined,
  problems: Problem[],
): (state: RequestState) => Awaitable<unknown[]> {
  const action = actionOf(route)
  const inputs = action?.inputs ?? []
  // Services go first, so that one which refuses the visitor does so before a 404 or a 400 tells them anything.
  const stages = [
    ...inputs.flatMap((input, index) => (input.kind === 'service' ? [serviceStage(input.service, index)] : [])),
    ...inputs.flatMap((input, index) =>
      input.kind === 'segment' && input.binding ? [bindingStage(snapshot, input.binding, index)] : [],
    ),
  ]

  for (const part of ['query', 'body'] as const) {
    const index = inputs.findIndex(({ kind }) => kind === part)
    const parameter = inputs[index]?.parameter
    const standard = standardSchemaOf(route, loaded, part)
    if (parameter?.unreadable && !standard) {
      problems.push(...(loaded?.inferred.get(parameter)?.problems ?? [unreadableInput(action!, parameter)]))
    }
    const validate = standard ? standardValidator(part, standard.schema) : parameter && typeValidator(part, parameter)
    if (validate) stages.push(validationStage(part, standard?.optional ? orLeftOut(part, validate) : validate, index))
  }

  const readers = inputs.map(readerOf)
  const hasRest = inputs.at(-1)?.parameter.rest === true && inputs.at(-1)?.kind === 'segment'
  const errorsIndex = inputs.findIndex(({ kind }) => kind === 'errors')
  const read = (state: RequestState): unknown[] => {
    const args = new Array<unknown>(readers.length)
    for (let index = 0; index < readers.length; index++) args[index] = readers[index]!(state)
    return args
  }
  if (stages.length === 0) return hasRest ? (state) => withRest(read(state)) : read

  return (state) => {
    const args = read(state)
    const errors = errorsIndex === -1 ? [] : (args[errorsIndex] as FieldError[])
    const staged = firstOf(stages, (stage) => stage(state, args, errors))
    return andThen(staged, () => {
      if (errors.length > 0 && errorsIndex === -1) throw new InputError(errors)
      return hasRest ? withRest(args) : args
    })
  }
}

function withRest(args: unknown[]): unknown[] {
  return [...args.slice(0, -1), ...(args.at(-1) as unknown[])]
}

type Reader = (state: RequestState) => unknown

function segmentReader({ parameter: { name, rest }, schema }: SegmentInput): Reader {
  const convert = converterFor(schema)
  if (rest) return (state) => segmentsOf(state, name).map(convert)
  return (state) => {
    const text = parameterOf(state, name)
    return text === undefined ? undefined : convert(text)
  }
}

/** Until the app has asked for `ctx.params`, and could have changed it, the match has the value with less work. */
function parameterOf(state: RequestState, name: string): string | undefined {
  const { cachedParams, match } = state
  if (!cachedParams && match) {
    const { slots } = match.entry
    for (let index = 0; index < slots.length; index++) {
      const value = match.values[index]
      if (slots[index]!.name === name && typeof value === 'string') return value
    }
  }
  return ownValue(state.params, name)
}

/** The match keeps `a%2Fb` as one segment, which the joined text in `ctx.params` cannot. */
function segmentsOf({ match, params }: RequestState, name: string): string[] {
  const sent = match!.values[match!.entry.slots.findIndex((slot) => slot.name === name)]
  return sent?.length ? toList(sent) : (ownValue(params, name) ?? '').split('/').filter(Boolean)
}

/** Returns one of an action's arguments, before any binding or validation. */
export function readerOf(input: Input): Reader {
  switch (input.kind) {
    case 'segment':
      return segmentReader(input)
    case 'query':
      return (state) => state.ctx.query
    case 'body':
      return (state) => state.ctx.body
    case 'context':
      return (state) => state.ctx
    case 'upload':
      return openUpload
    case 'service':
    case 'socket':
      // These are filled in later: by a stage, and once the connection has been upgraded.
      return () => undefined
    case 'errors':
      return createErrorList
  }
}

/** Whether a binding found its record. `false` is what `isValid(id) && find(id)` gives. */
export function isFound(record: unknown): boolean {
  return record !== undefined && record !== null && record !== false
}
