import { slotsOf, type Path } from '../../conventions/patterns/paths.js'
import { summaryOf } from '../../conventions/source/docs.js'
import { segmentInputs } from '../../conventions/table/inputs.js'
import { actionOf, type Route } from '../../conventions/table/route.js'
import { isText } from '../../conventions/types/scalars.js'
import { branchesOf, type Schema } from '../../conventions/types/schema.js'
import type { Dictionary } from '../../support/values.js'
import { kindOf } from '../../views/kinds.js'
import { schemaOfStandard, type Components } from './schemas.js'

const TEXT: Schema = { type: 'string' }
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

export function answersJson(route: Route): boolean {
  if (route.template) return kindOf(route.template.name).name === 'json'
  const method = actionOf(route)?.method
  if (!method) return route.target.kind === 'function'
  return (
    !method.neverJson && !(method.returns && branchesOf(method.returns).every((branch) => branch.type === 'string'))
  )
}

function pathParameters(route: Route, path: Path, components: Components): Dictionary[] {
  const inputs = segmentInputs(actionOf(route)?.inputs ?? [])
  return slotsOf(path).map(({ name, checks }) => {
    const input = inputs.find(({ parameter }) => parameter.name === name)
    const schema = input && !input.parameter.rest ? input.schema : TEXT
    const pattern = isText(schema) ? checks.find((check) => check.pattern)?.pattern : undefined
    return {
      name,
      in: 'path',
      required: true,
      description: input?.parameter.description,
      schema: components.publish({ ...schema, pattern }),
    }
  })
}

function queryParameters(schema: Schema | undefined, components: Components): Dictionary[] {
  const { properties = {}, required = [] } = (schema ? components.publish(schema) : {}) as Schema
  return Object.entries(properties).map(([name, { description, ...field }]) => {
    // Leaving one of these out of a query means false, an empty list or null.
    const hasEmptyValue =
      field.type === 'boolean' ||
      (field.type === 'array' && !field.minItems) ||
      branchesOf(field).some(({ type }) => type === 'null')
    const style = field.type === 'object' && { style: 'deepObject', explode: true }
    return {
      name,
      in: 'query',
      required: required.includes(name) && !hasEmptyValue,
      description,
      ...style,
      schema: field,
    }
  })
}

function requestBody(schema: Schema, optional: boolean, components: Components): Dictionary {
  const hasFile = JSON.stringify(schema).includes('"format":"binary"')
  const types = hasFile
    ? ['multipart/form-data']
    : ['application/json', ...(schema.type === 'object' ? ['application/x-www-form-urlencoded'] : [])]
  return {
    required: !optional,
    content: Object.fromEntries(types.map((type) => [type, { schema: components.publish(schema) }])),
  }
}

function successes(route: Route, components: Components): Dictionary {
  const returns = route.template ? undefined : actionOf(route)?.method.returns
  const nothing = { 204: { description: 'No content' } }
  if (returns?.type === 'null') return nothing
  // The action may set another status, such as 201, and its signature does not say.
  const status = route.answer?.status ?? (route.verb === 'GET' ? 200 : '2XX')
  const content = { 'application/json': { schema: returns ? components.publish(returns) : {} } }
  return { [status]: { description: 'Success', content }, ...(returns?.['x-optional'] && nothing) }
}

export function operationOf(route: Route, path: Path, standard: Route['schemas'], components: Components): Dictionary {
  const action = actionOf(route)
  const inputOf = (part: 'query' | 'body'): [Schema | undefined, optional: boolean] => {
    const parameter = action?.inputs.find(({ kind }) => kind === part)?.parameter
    const given = route.schemas?.[part] ?? standard?.[part]
    return [given ? schemaOfStandard(given) : parameter && (parameter.schema ?? {}), parameter?.optional ?? false]
  }
  const [[query], [body, bodyIsOptional]] = [inputOf('query'), inputOf('body')]
  const description = action?.method.description
  const parameters = [...pathParameters(route, path, components), ...queryParameters(query, components)]
  const failure = {
    description: 'The input is not valid',
    content: { 'application/json': { schema: { $ref: '#/components/schemas/InputError' } } },
  }
  if (query || body) components.schemas.InputError = INPUT_ERROR
  return {
    summary: description ? summaryOf(description) : undefined,
    description: description?.split(/\n\n/).slice(1).join('\n\n') || undefined,
    tags: action && [action.controller.parts.join('/')],
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: body && route.verb !== 'GET' ? requestBody(body, bodyIsOptional, components) : undefined,
    responses: { ...successes(route, components), ...((query || body) && { 400: failure }) },
  }
}
