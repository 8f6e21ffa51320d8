import type { Action, Controller } from '../../../conventions/catalog/controllers.js'
import { problem, type Problem } from '../../../conventions/problems.js'
import { STANDARD_SCHEMA } from '../../../conventions/routes-file/routes.js'
import type { SchemaValue } from '../../../conventions/scan/schema-values.js'
import type { Parameter } from '../../../conventions/scan/signatures.js'
import type { Route } from '../../../conventions/table/route.js'
import { isFile, relativeName } from '../../../support/paths.js'
import { ownValue, type Dictionary } from '../../../support/values.js'
import type { StandardSchema } from '../../api/schema.js'
import { collectProblems, type Project } from '../project.js'

/** The value that a parameter's type is inferred from, or else why it cannot be had. */
export interface InferredSchema {
  schema?: StandardSchema
  /** They count only on a route that has no schema of its own. */
  problems: Problem[]
}

/** Imports the values behind `body: z.infer<typeof Review>`, except where an explicit schema wins. */
export async function loadInferredSchemas(
  project: Project,
  { actions }: Controller,
  explicit: Dictionary<Route['schemas']>,
): Promise<Map<Parameter, InferredSchema>> {
  const inferred = new Map<Parameter, InferredSchema>()
  for (const action of actions) {
    const { routes, method, inputs } = action
    for (const { kind, parameter } of inputs) {
      if ((kind !== 'query' && kind !== 'body') || !parameter.schemaValue) continue
      const isOnEveryRoute = routes.length > 0 && routes.every(({ schemas }) => schemas?.[kind])
      if (isOnEveryRoute || ownValue(explicit, method.name)?.[kind]) continue
      const problems: Problem[] = []
      const schema = await collectProblems(problems, () => importSchema(project, action, parameter))
      inferred.set(parameter, { schema, problems })
    }
  }
  return inferred
}

async function importSchema(project: Project, action: Action, parameter: Parameter): Promise<StandardSchema> {
  const { controller, method } = action
  const { text, file, variable } = parameter.schemaValue!
  const found = await importSchemaValue(project, parameter.schemaValue!)
  if (typeof found !== 'string') return found

  const explicitly = `static schemas = { ${method.name}: { ${parameter.name}: schema } }`
  const name = relativeName(project.root, file)
  const [why, fix] = {
    'only-declared': [`is only declared, in ${name}`, `Import it, and list it in ${explicitly}.`],
    'not-exported': [
      'is not exported, so it cannot check the input',
      `Export it from ${name}: export { ${variable} }. Or list it in ${explicitly}.`,
    ],
    'not-a-schema': [`is not ${STANDARD_SCHEMA[1]}`, `Write the type out, or give a Standard Schema: ${explicitly}.`],
  }[found]
  const message = `The type of "${parameter.name}" in ${method.name}() is inferred from ${text}, which ${why}.`
  throw project.error([problem('unreadable-type', { file: controller.file, line: parameter.line }, message, fix!)])
}

/** The schema that a type is inferred from, or why it cannot be had. */
export async function importSchemaValue(
  project: Project,
  { file, exportNames, keys }: SchemaValue,
): Promise<StandardSchema | 'only-declared' | 'not-exported' | 'not-a-schema'> {
  // A built package of a workspace has its types in a declaration file, and its values in the file beside that.
  const code = file.replace(/\.d\.([cm]?)ts$/, '.$1js')
  if (!isFile(code)) return 'only-declared'
  const module = exportNames.length > 0 ? await project.import(code) : {}
  const exported = exportNames.map((name) => module[name]).find((value) => value !== undefined)
  if (exported === undefined) return 'not-exported'
  const value = keys.reduce<unknown>((owner, key) => (owner as Dictionary | undefined)?.[key], exported)
  const [isStandardSchema] = STANDARD_SCHEMA
  return isStandardSchema(value) ? (value as StandardSchema) : 'not-a-schema'
}
