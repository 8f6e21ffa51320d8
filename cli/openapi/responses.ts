import { segmentInputs } from '../../conventions/catalog/inputs.js'
import { nonNullable } from '../../conventions/schema/from-typescript/built-in.js'
import { branchesOf, isNullable, TEXT, type Schema } from '../../conventions/schema/schema.js'
import { actionOf, streamOf, type Route } from '../../conventions/table/route.js'
import type { Dictionary } from '../../support/values.js'
import { kindOf } from '../../views/kinds.js'
import type { Components } from './components.js'

const INPUT_ERROR: Schema = {
  type: 'object',
  required: ['statusCode', 'error', 'message'],
  properties: {
    statusCode: { type: 'number' },
    error: TEXT,
    message: TEXT,
    errors: {
      type: 'array',
      items: { type: 'object', required: ['field', 'message'], properties: { field: TEXT, message: TEXT } },
    },
  },
}

/** An action that returns an array responds with JSON even if it has a template, whose data must be an object. */
function rendersTemplate(route: Route): boolean {
  return route.template !== undefined && actionOf(route)?.method.returns?.type !== 'array'
}

/** Whether the route belongs in the document: it responds with JSON, or it streams. */
export function isDocumented(route: Route): boolean {
  if (streamOf(route)) return true
  if (rendersTemplate(route)) return kindOf(route.template!.name).name === 'json'
  const method = actionOf(route)?.method
  if (!method) return route.target.kind === 'function'
  const returnsText = method.returns && branchesOf(method.returns).every((branch) => branch.type === 'string')
  return !method.neverJson && !returnsText
}

function json(description: string, schema: Schema): Dictionary {
  return { description, content: { 'application/json': { schema } } }
}

function successes(route: Route, components: Components): Dictionary {
  const stream = streamOf(route)
  if (stream === 'websocket') return { 101: { description: 'A WebSocket' }, 426: { description: 'Not an upgrade' } }
  if (stream === 'events') {
    const type = actionOf(route)?.method.contentType ?? 'text/event-stream'
    return { [route.response?.status ?? 200]: { description: 'A stream', content: { [type]: { schema: TEXT } } } }
  }
  const returns = rendersTemplate(route) ? undefined : actionOf(route)?.method.returns
  const nothing = { [route.response?.status ?? 204]: { description: 'No content' } }
  if (returns?.type === 'null') return nothing
  // An action may set another status, but the range "2XX" makes some generators write code that does not compile.
  const status = route.response?.status ?? 200
  const mayBeEmpty = returns && (returns['x-optional'] || isNullable(returns))
  const schema = returns ? { ...nonNullable(returns), $defs: returns.$defs } : {}
  return { ...(mayBeEmpty && nothing), [status]: json('Success', components.publish(schema)) }
}

export function responsesOf(route: Route, takesInput: boolean, components: Components): Dictionary {
  const responses = successes(route, components)
  if (takesInput) responses[400] = json('The input is not valid', components.publishAs('InputError', INPUT_ERROR))
  const bindings = segmentInputs(actionOf(route)?.inputs ?? []).flatMap(({ binding }) => binding ?? [])
  if (bindings.length > 0) responses[404] = { description: `There is no such ${bindings.join(' or ')}` }
  return responses
}
