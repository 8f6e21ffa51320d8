import { segmentInputs } from '../../../conventions/catalog/inputs.js'
import { slotsOf, type Path } from '../../../conventions/router/patterns/paths.js'
import { summaryOf } from '../../../conventions/scan/docs.js'
import { isAnything, isNullable, TEXT, unionOf, type Literal, type Schema } from '../../../conventions/schema/schema.js'
import { isText } from '../../../conventions/schema/validate/scalars.js'
import { actionOf, hasInput, type Route } from '../../../conventions/table/route.js'
import { standardSchemaOf } from '../../request/input/arguments.js'
import { mayBeLeftOut, type InputPart } from '../../request/input/validate.js'
import { groupBy, type Dictionary } from '../../../support/values.js'
import type { Components } from './components.js'
import type { Endpoint } from './endpoints.js'
import { BYTES, responsesOf } from './responses.js'
import { describeStandardSchema } from './standard-schemas.js'

/** What a route takes as its query or its body. */
interface RequestInput {
  schema: Schema
  optional: boolean
}

type Composed = Schema & { oneOf?: Schema[]; allOf?: Schema[] }

const UPLOAD = { required: true, content: BYTES }

function inputOf(part: InputPart, { route, controller, note }: Endpoint): RequestInput | undefined {
  const standard = standardSchemaOf(route, controller, part)
  if (standard) {
    const schema = describeStandardSchema(standard.schema, 'input')
    if (typeof schema === 'string') note(`The ${part} is unknown. Its schema ${schema}`)
    return { schema: typeof schema === 'string' ? {} : schema, optional: standard.optional }
  }
  const parameter = actionOf(route)?.inputs.find(({ kind }) => kind === part)?.parameter
  if (parameter && isAnything(parameter.schema ?? {})) note(`The ${part} is unknown. Give "${part}" a type.`)
  return parameter && { schema: parameter.schema ?? {}, optional: mayBeLeftOut(parameter) }
}

export function operationOf(endpoint: Endpoint, components: Components, hasOwnErrors: boolean): Dictionary {
  const { route, source, path, url } = endpoint
  const action = actionOf(route)
  const description = source?.doc?.text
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
    responses: responsesOf(endpoint, components, { takesInput: Boolean(query ?? body), hasOwnErrors }),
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
      schema: components.publish({ ...schema, pattern }, 'input'),
    }
  })
}

/** Leaving one of these out of a query means false, an empty list or null. */
function hasEmptyValue(field: Schema): boolean {
  return (field.type === 'boolean' && !field.enum) || (field.type === 'array' && !field.minItems) || isNullable(field)
}

/** The object types that a published schema can be, through references, unions and intersections. */
function objectsOf(published: Schema, components: Components, passed: (string | undefined)[] = []): Schema[] {
  if (published.$ref && passed.includes(published.$ref)) return []
  const { anyOf, oneOf, allOf = [], ...own }: Composed = components.resolve(published)
  const inner = (part: Schema): Schema[] => objectsOf(part, components, [...passed, published.$ref])
  const join = (one: Schema, other: Schema): Schema => ({
    type: one.type ?? other.type,
    properties: { ...one.properties, ...other.properties },
    required: [...(one.required ?? []), ...(other.required ?? [])],
  })
  const choices = [...[anyOf, oneOf].flatMap((union) => (union ? [union.flatMap(inner)] : [])), ...allOf.map(inner)]
  return choices
    .reduce((ones, others) => ones.flatMap((one) => others.map((other) => join(one, other))), [own as Schema])
    .filter(({ type }) => type === undefined || type === 'object')
}

/** OpenAPI lists a query's fields one by one, so a union contributes the fields of all its branches. */
function queryParameters({ schema, optional }: RequestInput, components: Components): Dictionary[] {
  const branches = objectsOf(components.publish(schema, 'input'), components)
  const fields = branches.flatMap(({ properties = {} }) => Object.entries(properties))
  return [...groupBy(fields, ([name]) => name)].map(([name, sameName]) => {
    const types = sameName.map(([, type]) => type)
    const { description, ...field } = types.length === 1 ? types[0]! : unionOf(types.map(withEnum))
    const resolved = components.resolve(field)
    return {
      name,
      in: 'query',
      required: !optional && !hasEmptyValue(resolved) && branches.every(({ required }) => required?.includes(name)),
      description: description ?? resolved.description,
      ...(resolved.type === 'object' && { style: 'deepObject', explode: true }),
      schema: field,
    }
  })
}

/** Zod writes a literal as `const`, which `unionOf` would keep apart from the others. */
function withEnum(field: Schema): Schema {
  const { const: only, ...rest } = field as Schema & { const?: Literal }
  return only === undefined ? field : { ...rest, enum: [only] }
}

function mediaTypesOf(schema: Schema, isObject: boolean): string[] {
  if (JSON.stringify(schema).includes('"format":"binary"')) return ['multipart/form-data']
  return isObject ? ['application/json', 'application/x-www-form-urlencoded'] : ['application/json']
}

function requestBody({ schema, optional }: RequestInput, components: Components): Dictionary {
  const published = components.publish(schema, 'input')
  const types = mediaTypesOf(schema, components.resolve(published).type === 'object')
  return { required: !optional, content: Object.fromEntries(types.map((type) => [type, { schema: published }])) }
}
