import { segmentInputs } from '../../conventions/catalog/inputs.js'
import { slotsOf, type Path } from '../../conventions/router/patterns/paths.js'
import { branchesOf, isNullable, TEXT, unionOf, type Schema } from '../../conventions/schema/schema.js'
import { isText } from '../../conventions/schema/validate/scalars.js'
import { actionOf, type Route } from '../../conventions/table/route.js'
import { groupBy, type Dictionary } from '../../support/values.js'
import type { Components } from './components.js'

/** What a route takes as its query or its body. */
export interface RequestInput {
  schema: Schema
  optional: boolean
}

/** `names` are the parameters as the document's path spells them, which may be after another route. */
export function pathParameters(route: Route, path: Path, names: string[], components: Components): Dictionary[] {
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

/** OpenAPI lists a query's fields one by one, so a union gives the fields of all its branches. */
export function queryParameters({ schema, optional }: RequestInput, components: Components): Dictionary[] {
  const branches = branchesOf(components.publish(schema))
  const fields = branches.flatMap(({ properties = {} }) => Object.entries(properties))
  return [...groupBy(fields, ([name]) => name)].map(([name, namesakes]) => {
    const types = namesakes.map(([, type]) => type)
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

export function requestBody({ schema, optional }: RequestInput, components: Components): Dictionary {
  const content = mediaTypesOf(schema).map((type) => [type, { schema: components.publish(schema) }])
  return { required: !optional, content: Object.fromEntries(content) }
}
