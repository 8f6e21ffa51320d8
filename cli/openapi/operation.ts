import type { Path } from '../../conventions/router/patterns/paths.js'
import { summaryOf } from '../../conventions/scan/docs.js'
import { actionOf, type Route } from '../../conventions/table/route.js'
import type { LoadedController } from '../../server/app/link/controllers.js'
import { standardSchemaOf } from '../../server/request/input/arguments.js'
import { jsonSchemaOf } from '../../server/request/input/standard-schema.js'
import { mayBeLeftOut, type InputPart } from '../../server/request/input/validate.js'
import type { Dictionary } from '../../support/values.js'
import type { Components } from './components.js'
import { pathParameters, queryParameters, requestBody, type RequestInput } from './request.js'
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

function inputOf(part: InputPart, { route, controller }: Endpoint): RequestInput | undefined {
  const standard = standardSchemaOf(route, controller, part)
  if (standard) return { schema: jsonSchemaOf(standard), optional: false }
  const parameter = actionOf(route)?.inputs.find(({ kind }) => kind === part)?.parameter
  return parameter && { schema: parameter.schema ?? {}, optional: mayBeLeftOut(parameter) }
}

export function operationOf(endpoint: Endpoint, components: Components): Dictionary {
  const { route, path, url } = endpoint
  const action = actionOf(route)
  const description = action?.method.description
  const query = inputOf('query', endpoint)
  const body = inputOf('body', endpoint)
  const names = [...url.matchAll(/\{([^{}]+)\}/g)].map(([, name]) => name!)
  const parameters = pathParameters(route, path, names, components)
  if (query) parameters.push(...queryParameters(query, components))
  return {
    summary: description ? summaryOf(description) : undefined,
    description: description?.split(/\n\n/).slice(1).join('\n\n') || undefined,
    tags: action && [action.controller.parts.join('/')],
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: body && route.verb !== 'GET' && route.verb !== 'HEAD' ? requestBody(body, components) : undefined,
    responses: responsesOf(route, Boolean(query ?? body), components),
  }
}
