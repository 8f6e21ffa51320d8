import type { Controller } from '../../../conventions/catalog/controllers.js'
import { inheritedParameters, needsParameter } from '../../../conventions/table/action-routes.js'
import type { Route } from '../../../conventions/table/route.js'
import type { RouteTable } from '../../../conventions/table/table.js'
import { mapInSteps } from '../../../support/in-steps.js'

/** The text of `.wayfold/types.d.ts`. Left without its routes, it lets any route name pass. */
export async function declareNames({ catalog, context, names }: RouteTable, withRoutes: boolean): Promise<string> {
  const members = [
    unionMember('actions', (await mapInSteps(catalog.controllers, actionTypes)).flat()),
    unionMember('templates', catalog.templates.flatMap(({ name, stem }) => [name, stem]).map(quote)),
    unionMember('middleware', [...context.middlewareFiles.keys()].map(quote)),
    unionMember('conditions', context.conditionNames.map(quote)),
    ...(withRoutes ? [await routesMember(names)] : []),
  ]
  // It imports nothing from the app, so the types of routes.ts can depend on it with no cycle.
  return `// Written by "wayfold dev" and "wayfold check". Edits are lost.
import type {} from "wayfold"

type Value = string | number | bigint | boolean | object

declare module "wayfold" {
  interface AppNames {
${members.join('\n')}
  }
}
`
}

/** The compiler ends a line at these two characters, and JSON does not escape them. */
function quote(text: string): string {
  return JSON.stringify(text).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029')
}

function actionTypes({ label, shape, actions }: Controller): string[] {
  // While a controller cannot be read, any method may be in it.
  if (!shape) return [`\`\${${quote(label)}}@\${string}\``]
  if (shape.abstract) return []
  return [...actions.map(({ method }) => method.name), '{method}'].map((method) => quote(`${label}@${method}`))
}

function unionMember(key: string, types: string[]): string {
  const lines = [...new Set(types)].sort().map((type) => `\n      | ${type}`)
  return `    ${key}:${lines.join('') || ' never'}`
}

function routeLine([name, routes]: [string, Route[]]): string {
  const choices = new Set(parameterChoices(routes).map(objectType))
  return `      ${quote(name)}: ${[...choices].join(' | ')}\n`
}

async function routesMember(names: RouteTable['names']): Promise<string> {
  const lines = await mapInSteps(names, routeLine)
  return `    routes: {\n${lines.sort().join('')}    }`
}

function objectType(parameters: Parameter[]): string {
  const members = parameters.map(({ name, required }) =>
    required ? `${quote(name)}: Value` : `${quote(name)}?: Value | null | undefined`,
  )
  return members.length > 0 ? `{ ${members.join('; ')} }` : '{}'
}

export interface Parameter {
  name: string
  required: boolean
}

/** What `url()` takes for the routes of one name: any one of these lists will do. */
export function parameterChoices(routes: Route[]): Parameter[][] {
  const named = routes.filter((route) => route.named)
  return (named.length > 0 ? named : routes).map(parametersOfRoute)
}

function parametersOfRoute(route: Route): Parameter[] {
  const fromRequest = inheritedParameters(route)
  const isRequired = (name: string): boolean => !fromRequest.includes(name) && needsParameter(route, name)
  return [...route.slots.keys()].map((name) => ({ name, required: isRequired(name) }))
}
