import { problem, type Problem } from '../problems.js'
import type { Method } from '../scan/classes.js'
import type { Parameter } from '../scan/signatures.js'
import { isAnything, isScalar, type Schema } from '../schema/schema.js'

export interface SegmentInput {
  kind: 'segment'
  parameter: Parameter
  /** Of one segment, also for a rest parameter. */
  schema: Schema
  binding?: string
}

/** Where one of an action's arguments comes from. */
export type Input = SegmentInput | { kind: 'context' | 'errors' | 'query' | 'body'; parameter: Parameter }

const TEXT: Schema = { type: 'string' }

export function readInputs(method: Method, file: string, bindingNames: string[], problems: Problem[]): Input[] {
  return method.parameters.map((parameter, index): Input => {
    const input = readInput(parameter, bindingNames)
    if (input) return input
    problems.push(unreadableSegment(method, parameter, file))
    // It still takes a segment, so that the action's URL shows the problem.
    return { kind: 'segment', parameter: { ...parameter, name: parameter.name || `argument${index}` }, schema: TEXT }
  })
}

function readInput(parameter: Parameter, bindingNames: string[]): Input | undefined {
  const { name, schema, typeNames, rest, unreadable } = parameter
  const isContext = name === 'ctx' || typeNames.includes('Context') || schema?.['x-type'] === 'context'
  if (isContext) return { kind: 'context', parameter }
  if (name === 'errors') return { kind: 'errors', parameter }
  const fitsSegment = rest || (schema !== undefined && isScalar(schema))
  if ((name === 'query' || name === 'body') && !fitsSegment) return { kind: name, parameter }
  if (!name) return undefined

  const binding = rest ? undefined : typeNames.find((type) => bindingNames.includes(type))
  const item = rest && schema?.items ? schema.items : schema
  const untyped = item ? isAnything(item) : unreadable === undefined
  if (binding || untyped) return { kind: 'segment', parameter, schema: TEXT, binding }
  return item && isScalar(item) ? { kind: 'segment', parameter, schema: item } : undefined
}

function unreadableSegment(method: Method, parameter: Parameter, file: string): Problem {
  const { name, line, typeText, typeNames, unreadable } = parameter
  if (!name) {
    const message = `${method.name}() has a destructured parameter, which has no name to say where its value comes from.`
    const fix = 'Name it "ctx", "query" or "body", or give it the type Context.'
    return problem('unreadable-type', { file, line }, message, fix)
  }
  const what = typeText ? `the type ${typeText}` : 'a default value'
  const why = unreadable ? `: ${unreadable}` : ''
  const message = `The parameter "${name}" of ${method.name}() has ${what}, which cannot come from a URL segment${why}.`
  const binding = typeNames[0] ? ` To look it up by its segment, add ${typeNames[0]} to "bindings" in the config.` : ''
  const fix = `Use string, number, bigint, boolean, a union of literals or an enum, or make the method private.${binding}`
  return problem('unreadable-type', { file, line }, message, fix)
}

export function segmentInputs(inputs: Input[]): SegmentInput[] {
  return inputs.filter((input) => input.kind === 'segment')
}
