import { segmentInputs } from '../../conventions/catalog/inputs.js'
import { slotsOf, type Path } from '../../conventions/router/patterns/paths.js'
import { summaryOf } from '../../conventions/scan/docs.js'
import { branchesOf, isNullable, TEXT, unionOf, type Schema } from '../../conventions/schema/schema.js'
import { isText } from '../../conventions/schema/validate/scalars.js'
import { actionOf, hasInput, type Route } from '../../conventions/table/route.js'
import type { LoadedController } from '../../server/app/link/controllers.js'
import { standardSchemaOf } from '../../server/request/input/arguments.js'
import { jsonSchemaOf } from '../../server/request/input/standard-schema.js'
import { mayBeLeftOut, type InputPart } from '../../server/request/input/validate.js'
import { groupBy, type Dictionary } from '../../support/values.js'
import type { Components } from './components.js'
import { responsesOf } from './responses.js'

/** One verb of one of a route's paths. */
export interface Endpoint {
  route: Route
  controller?: LoadedController
  path: Path
  /** As the document spells it: `/users/{id}`. */
  url: string
  /** The optional parameter that this path has, and the route's shorter one lacks. */
  added?: string
}

/** What a route takes as its query or its body. */
interface RequestInput {
  schema: Schema
  optional: boolean
}

const UPLOAD = {
  required: true,
  content: { 'application/octet-stream': { schema: { type: 'string', format: 'binary' } } },
}

function inputOf(part: InputPart, { route, controller }: Endpoint): RequestInput | undefined {
  const standard = standardSchemaOf(route, controller, part)
  if (standard) return { schema: jsonSchemaOf(standard.schema), optional: standard.optional }
  const parameter = actionOf(route)?.inputs.find(({ kind }) => kind === part)?.parameter
  return parameter && { schema: parameter.schema ?? {}, optional: mayBeLeftOut(parameter) }
}

export function operationOf(endpoint: Endpoint, components: Components): Dictionary {
  const { route, path, url } = endpoint
  const action = actionOf(route)
  const description = action?.method.description
  const query = inputOf('query', endpoint)
  const body = inputOf('body', endpoint)
  const takesBody = route.verb !== 'GET' && route.verb !== 'HEAD'
  const names = [...url.matchAll(/\{([^{}]+)\}/g)].map(([, name]) => name!)
  const parameters = pathParameters(route, path, names, components)
  if (query) parameters.push(...queryParameters(query, components))
  return {
    summary: description ? summaryOf(description) : undefined,
    description: description?.split(/\n\n/).slice(1).join('\n\n') || undefined,
    tags: action && [action.controller.parts.join('/')],
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: takesBody ? (hasInput(route, 'upload') ? UPLOAD : body && requestBody(body, components)) : undefined,
    responses: responsesOf(route, Boolean(query ?? body), components),
  }
}

/** `names` are the parameters as the document's path spells them, which may be after another route. */
function pathParameters(route: Route, path: Path, names: string[], components: Components): Dictionary[] {
  const inputs = segmentInputs(actionOf(route)?.inputs ?? [])
  return slotsOf(path).map(({ name, checks }, position) => {
    const input = inputs.find(({ parameter }) => parameter.name === name)
    const schema = input && !input.parameter.rest ? input.schema : TEXT
    const pattern = isText(schema) ? checks.find((check) => check.pattern)?.pattern : undefined
    return {
      name: names[position],
      in: 'path',
      required: true,
      description: input?.parameter.description,
      schema: components.publish({ ...schema, pattern }),
    }
  })
}

/** Leaving one of these out of a query means false, an empty list or null. */
function hasEmptyValue(field: Schema): boolean {
  return (field.type === 'boolean' && !field.enum) || (field.type === 'array' && !field.minItems) || isNullable(field)
}

/** OpenAPI lists a query's fields one by one, so a union contributes the fields of all its branches. */
function queryParameters({ schema, optional }: RequestInput, components: Components): Dictionary[] {
  const branches = branchesOf(components.publish(schema))
  const fields = branches.flatMap(({ properties = {} }) => Object.entries(properties))
  return [...groupBy(fields, ([name]) => name)].map(([name, sameName]) => {
    const types = sameName.map(([, type]) => type)
    const { description, ...field } = types.length === 1 ? types[0]! : unionOf(types)
    return {
      name,
      in: 'query',
      required: !optional && !hasEmptyValue(field) && branches.every(({ required }) => required?.includes(name)),
      description,
      ...(field.type === 'object' && { style: 'deepObject', explode: true }),
      schema: field,
    }
  })
}

function mediaTypesOf(schema: Schema): string[] {
  if (JSON.stringify(schema).includes('"format":"binary"')) return ['multipart/form-data']
  return schema.type === 'object' ? ['application/json', 'application/x-www-form-urlencoded'] : ['application/json']
}

function requestBody({ schema, optional }: RequestInput, components: Components): Dictionary {
  const content = mediaTypesOf(schema).map((type) => [type, { schema: components.publish(schema) }])
  return { required: !optional, content: Object.fromEntries(content) }
}
