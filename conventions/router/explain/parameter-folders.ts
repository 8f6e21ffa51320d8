import { hasParameter, partTokens } from '../../catalog/path-parts.js'
import { kebab } from '../../names.js'
import { readValues } from '../patterns/match.js'
import { expand } from '../patterns/paths.js'
import { parameterNames } from '../patterns/tokens.js'
import type { ProposalTarget } from './proposals.js'
import type { UnmatchedRequest } from './request.js'

/** An existing path of folders that ends in a `[parameter]` folder, and that the start of a URL fits. */
export interface ParameterFolder {
  parts: string[]
  /** What the URL has for each parameter. */
  values: Map<string, string>
}

const NONE: ParameterFolder = { parts: [], values: new Map() }

/** The deepest such folder, in the controllers or the views, that leaves a segment for a new file to be named after. */
export function findParameterFolder(
  { table: { catalog } }: UnmatchedRequest,
  { owner, segments }: ProposalTarget,
  preferred: 'controllers' | 'views',
): ParameterFolder {
  const controllers = catalog.controllers.filter(({ block }) => block === owner)
  const ofControllers = controllers.map(({ urlParts }) => urlParts)
  const ofViews = catalog.templates.filter(({ block }) => block === owner).map(({ stem }) => stem.split('/'))
  const files = preferred === 'controllers' ? [...ofControllers, ...ofViews] : [...ofViews, ...ofControllers]
  // A controller that the URL spells out is a better guess than a parameter, which fits anything.
  const spelt = controllers.filter(({ parts }) => parts.every((part, index) => part === segments[index]))
  const shortest = Math.max(0, ...spelt.map(({ parts }) => parts.length)) + 1

  for (let length = segments.length - 1; length >= shortest; length--) {
    for (const parts of files) {
      const found = parts.length > length && hasParameter(parts[length - 1]!) && fit(parts.slice(0, length), segments)
      if (found) return found
    }
  }
  return NONE
}

function fit(parts: string[], segments: string[]): ParameterFolder | undefined {
  const tokens = partTokens(parts)
  const names = parameterNames(tokens)
  if (tokens.some(({ kind }) => kind === 'rest') || new Set(names).size < names.length) return undefined
  if (!parts.every((part, index) => hasParameter(part) || kebab(part) === segments[index])) return undefined
  const values = readValues(expand(tokens, (name) => ({ name, checks: [] }))[0]!, segments)
  return values && { parts, values: new Map(names.map((name, index) => [name, String(values[index])])) }
}
