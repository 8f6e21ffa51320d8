import { segmentInputs } from '../../../conventions/catalog/inputs.js'
import { contentTypeOf, type OtherResponse } from '../../../conventions/scan/returns.js'
import { TEXT, type Schema } from '../../../conventions/schema/schema.js'
import { actionOf, streamOf } from '../../../conventions/table/route.js'
import type { Dictionary } from '../../../support/values.js'
import { statusText } from '../../response/http-error.js'
import type { Components } from './components.js'
import type { DescribedRoute } from './routes.js'
import { readStatuses } from './statuses.js'

const ERROR_FIELDS = { statusCode: { type: 'number' }, error: TEXT, message: TEXT } as const
const HTTP_ERROR: Schema = { type: 'object', required: Object.keys(ERROR_FIELDS), properties: ERROR_FIELDS }
const FIELD_ERROR: Schema = {
  type: 'object',
  required: ['field', 'message'],
  properties: { field: TEXT, message: TEXT },
}
const INPUT_ERROR: Schema = {
  ...HTTP_ERROR,
  properties: { ...ERROR_FIELDS, errors: { type: 'array', items: FIELD_ERROR } },
}

export const BYTES = { 'application/octet-stream': { schema: { type: 'string', format: 'binary' } } }
const HTML = { 'text/html': { schema: TEXT } }
const OTHER_CONTENT: Record<OtherResponse, Dictionary> = {
  text: { 'text/plain': { schema: TEXT } },
  html: HTML,
  view: HTML,
  file: BYTES,
  redirect: {},
}

function jsonContent(schema: Schema): Dictionary {
  return { 'application/json': { schema } }
}

function contentOf({ route, source, outcome }: DescribedRoute): Dictionary {
  const type = source && contentTypeOf(source.module, source.node)
  if (streamOf(route) === 'events') return { [type ?? 'text/event-stream']: { schema: TEXT } }
  const others = Object.assign({}, ...(outcome.others ?? []).map((kind) => OTHER_CONTENT[kind]))
  if (outcome.json) return { ...jsonContent(outcome.json), ...others }
  const [first] = Object.values(others)
  return type && first ? { [type]: first } : others
}

/** `hasOwnErrors` says that the config's `formatError` makes the bodies of errors. */
export function responsesOf(
  described: DescribedRoute,
  components: Components,
  { takesInput, hasOwnErrors }: { takesInput: boolean; hasOwnErrors: boolean },
): Dictionary {
  const { route, source, outcome, note } = described
  // Only the app knows their shape then, and its config can merge that into these components.
  const error = (description: string, name: string, schema: Schema): Dictionary => ({
    description,
    content: jsonContent(components.publishAs(name, hasOwnErrors ? {} : schema)),
  })
  const responses: Dictionary = {}
  const content = contentOf(described)
  const hasContent = Object.keys(content).length > 0
  const statuses = readStatuses(source?.doc, note)
  const successes = statuses.filter(({ code }) => code < 300)

  // An action may set another status, but the range "2XX" makes some generators write code that does not compile.
  const status = route.response?.status
  const success = { description: streamOf(route) === 'events' ? 'A stream' : 'Success', content }
  if (streamOf(route) === 'websocket') {
    Object.assign(responses, { 101: { description: 'A WebSocket' }, 426: { description: 'Not an upgrade' } })
  } else if (successes.length === 0) {
    if (outcome.mayBeEmpty) responses[status ?? 204] = { description: 'No content' }
    if (hasContent) responses[status ?? 200] = success
  } else if (outcome.mayBeEmpty && hasContent && status === undefined) responses[204] = { description: 'No content' }

  const isUnanswered = Object.keys(responses).length === 0 && statuses.every(({ code }) => code >= 400)
  if (isUnanswered && outcome.others?.includes('redirect')) {
    responses[route.verb === 'GET' || route.verb === 'HEAD' ? 302 : 303] = { description: 'A redirect' }
  } else if (isUnanswered) responses.default = error('An error', 'HttpError', HTTP_ERROR)

  if (takesInput) responses[400] = error('The input is not valid', 'InputError', INPUT_ERROR)
  const bindings = segmentInputs(actionOf(route)?.inputs ?? []).flatMap(({ binding }) => binding ?? [])
  if (bindings.length > 0) responses[404] = error(`There is no such ${bindings.join(' or ')}`, 'HttpError', HTTP_ERROR)

  for (const { code, description = statusText(code) } of statuses) {
    const hasBody = hasContent && code < 300 && code !== 204 && code !== 205
    if (code < 400) responses[code] = { description, ...(hasBody && { content }) }
    else if (code === 400 && takesInput) responses[code] = error(description, 'InputError', INPUT_ERROR)
    else responses[code] = error(description, 'HttpError', HTTP_ERROR)
  }
  return responses
}
