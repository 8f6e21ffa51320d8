import { problem, type Problem } from '../problems.js'
import type { Method } from '../scan/classes/classes.js'
import type { Parameter } from '../scan/signatures.js'
import { isAnything, isScalar, TEXT, type Schema } from '../schema/schema.js'

/** A parameter whose value arrives as text, by position: a URL segment, or an argument of a command. */
export interface PositionalInput {
  parameter: Parameter
  /** The type of one segment or word. For a rest parameter, that is its item type. */
  schema: Schema
  binding?: string
}

export interface SegmentInput extends PositionalInput {
  kind: 'segment'
}

/** A parameter whose type names one of the config's `services`. */
export interface ServiceInput {
  kind: 'service'
  parameter: Parameter
  service: string
}

/** The type names that the config gives a meaning to. */
export interface ConfiguredTypes {
  bindingNames: string[]
  serviceNames: string[]
}

/** Where one of an action's arguments comes from. */
export type Input =
  | SegmentInput
  | ServiceInput
  | { kind: 'context' | 'errors' | 'query' | 'body' | 'upload' | 'socket'; parameter: Parameter }

export function readInputs(method: Method, file: string, types: ConfiguredTypes, problems: Problem[]): Input[] {
  return method.parameters.map((parameter, index): Input => {
    const input = readInput(parameter, types)
    if (input) return input
    problems.push(unreadableSegment(method, parameter, file))
    // It still takes a segment, so that the action's URL shows the problem.
    return { kind: 'segment', parameter: { ...parameter, name: parameter.name || `argument${index}` }, schema: TEXT }
  })
}

function readInput(parameter: Parameter, { bindingNames, serviceNames }: ConfiguredTypes): Input | undefined {
  const { name, schema, typeNames, rest } = parameter
  const isContext = name === 'ctx' || typeNames.includes('Context') || schema?.['x-type'] === 'context'
  if (isContext) return { kind: 'context', parameter }
  const service = configuredType(parameter, serviceNames)
  if (name === 'errors' && !service) return { kind: 'errors', parameter }
  // These come from packages, so a readable or configured type of the same name is the app's own.
  const isFromPackage = parameter.unreadable !== undefined && !service && !configuredType(parameter, bindingNames)
  if (isFromPackage && typeNames.includes('WebSocket')) return { kind: 'socket', parameter }
  if (isFromPackage && name === 'body' && typeNames.includes('Readable')) return { kind: 'upload', parameter }
  const fitsSegment = rest || (schema !== undefined && isScalar(schema))
  if ((name === 'query' || name === 'body') && !fitsSegment) return { kind: name, parameter }
  if (service) return { kind: 'service', parameter, service }
  const positional = readPositional(parameter, bindingNames, isScalar)
  return positional && { kind: 'segment', ...positional }
}

/** Returns `undefined` unless the parameter has a name, and is bound, untyped or of a type that `isSupported`. */
export function readPositional(
  parameter: Parameter,
  bindingNames: string[],
  isSupported: (schema: Schema) => boolean,
): PositionalInput | undefined {
  const { name, schema, rest, unreadable } = parameter
  if (!name) return undefined
  const binding = configuredType(parameter, bindingNames)
  const item = rest && schema?.items ? schema.items : schema
  const untyped = item ? isAnything(item) : unreadable === undefined
  if (binding || untyped) return { parameter, schema: TEXT, binding }
  return item && isSupported(item) ? { parameter, schema: item } : undefined
}

/** The entry of the config's `bindings` or `services` that the parameter's type names. */
export function configuredType({ rest, typeNames }: Parameter, names: string[]): string | undefined {
  return rest ? undefined : typeNames.find((type) => names.includes(type))
}

/** The end of a fix, for a type that is meant to be handed in. */
export function serviceAdvice(parameter: Parameter): string {
  const type = configurableName(parameter)
  return type ? ` To have it handed in, add ${type} to "services" in the config.` : ''
}

/** In `z.infer<typeof Review>`, the name `infer` stands for no one type. */
function configurableName({ rest, typeNames, typeText = '' }: Parameter): string | undefined {
  return rest || /\btypeof\b/.test(typeText) ? undefined : typeNames[0]
}

const UPLOAD_ADVICE = 'To stream the request\'s body, write body: Readable, with the type from "node:stream".'

/** For types that people expect an action to be given. */
const ADVICE_BY_TYPE = new Map([
  ['Readable', UPLOAD_ADVICE],
  ['ReadableStream', UPLOAD_ADVICE],
  ['AbortSignal', 'Take ctx, and read ctx.signal.'],
  ['FastifyRequest', 'Take ctx, and read ctx.request.'],
  ['FastifyReply', 'Take ctx, and read ctx.reply.'],
])

export function adviceForType({ typeNames }: Parameter): string | undefined {
  return typeNames.map((name) => ADVICE_BY_TYPE.get(name)).find(Boolean)
}

function unreadableSegment(method: Method, parameter: Parameter, file: string): Problem {
  const { name, line, typeText, unreadable } = parameter
  if (!name) {
    const message = `${method.name}() has a destructured parameter, which has no name to say where its value comes from.`
    const fix = 'Name it "ctx", "query" or "body", or give it the type Context.' + serviceAdvice(parameter)
    return problem('unreadable-type', { file, line }, message, fix)
  }
  const what = typeText ? `the type ${typeText}` : 'a default value'
  const why = unreadable ? `: ${unreadable}` : ''
  const message = `The parameter "${name}" of ${method.name}() has ${what}, which cannot come from a URL segment${why}.`
  const type = configurableName(parameter)
  const input = parameter.rest ? '' : ' For checked input, name it "query" or "body".'
  const binding = type ? ` To look it up by its segment, add ${type} to "bindings" in the config.` : ''
  const fix = `Use string, number, bigint, boolean, a union of literals or an enum, or make the method private.${input}${binding}${serviceAdvice(parameter)}`
  return problem('unreadable-type', { file, line }, message, adviceForType(parameter) ?? fix)
}

export function segmentInputs(inputs: Input[]): SegmentInput[] {
  return inputs.filter((input) => input.kind === 'segment')
}
