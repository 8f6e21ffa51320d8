import type { Schema } from '../../../conventions/schema/schema.js'
import { isPlainObject } from '../../../support/values.js'
import type { Components } from './components.js'

const DESCRIBING = ['type', 'enum', 'const', '$ref', 'anyOf', 'oneOf', 'allOf', 'not']

/** The places in a published schema that may hold anything, such as `user.tags[]`. The whole is `''`. */
export function unknownFields(root: Schema, components: Components): string[] {
  const found = new Set<string>()
  const followed = new Set<string>()
  const visit = (written: unknown, field: string): void => {
    if (!isPlainObject(written) || followed.has(written.$ref as string)) return
    if (written.$ref) followed.add(written.$ref as string)
    const schema = components.resolve(written) as Schema & Partial<Record<'oneOf' | 'allOf' | 'prefixItems', Schema[]>>
    if (!DESCRIBING.some((key) => key in schema)) return void found.add(field)
    const within = (name: string): string => (field ? `${field}.${name}` : name)
    for (const branch of [schema.anyOf, schema.oneOf, schema.allOf].flat()) visit(branch, field)
    for (const item of [schema.items, schema.prefixItems].flat()) visit(item, `${field}[]`)
    const properties = Object.entries(schema.properties ?? {})
    for (const [name, property] of properties) visit(property, within(name))
    // An object that names its fields and allows others is described well enough.
    if (properties.length === 0) visit(schema.additionalProperties, within('*'))
  }
  visit(root, '')
  return [...found]
}
