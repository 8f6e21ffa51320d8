import { BIGINT, type Schema } from '../../../conventions/schema/schema.js'
import { getOrMake, messageOf, type Dictionary } from '../../../support/values.js'
import type { StandardSchema } from '../../api/schema.js'
import type { Side } from './components.js'

interface Describable {
  vendor?: string
  jsonSchema?: Record<Side, (options: object) => Schema>
}

/** What Zod passes to the options below. */
interface ZodSchema {
  _zod: { def: { type: string } }
  meta?(): Dictionary | undefined
}

const FIXES = new Map([
  ['zod', `Import z from 'zod', version 4.2 or later: Zod 3 and zod/mini offer none.`],
  ['valibot', 'Wrap it in toStandardJsonSchema() from @valibot/to-json-schema.'],
])

/** Zod has no JSON Schema for these, but we know how they travel. */
const ZOD_TYPES = new Map<string, Schema>([
  ['date', { type: 'string', format: 'date-time' }],
  ['bigint', BIGINT],
])

/** The JSON Schema of one side of a Standard Schema, or why there is none and the fix, phrased to follow its name. */
export function describeStandardSchema(schema: StandardSchema, side: Side): Schema | string {
  const { vendor = '', jsonSchema } = schema['~standard'] as Describable
  if (!jsonSchema) return `has no JSON Schema. ${FIXES.get(vendor) ?? 'Use a library that has Standard JSON Schema.'}`
  try {
    return jsonSchema[side]({ target: 'draft-2020-12', libraryOptions: vendor === 'zod' ? zodOptions() : {} })
  } catch (error) {
    return `cannot be turned into JSON Schema (${messageOf(error)}). Simplify that part of it.`
  }
}

function zodOptions(): object {
  const owners = new Map<string, ZodSchema[]>()
  return {
    // Without this, Zod gives nothing at all for a schema that has a date or a transform in it.
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }: { zodSchema: ZodSchema; jsonSchema: Schema }): void {
      Object.assign(jsonSchema, ZOD_TYPES.get(zodSchema._zod.def.type))
    },
    // Zod refuses two schemas with one id, so the later ones get a number.
    metadata: {
      get(schema: ZodSchema): Dictionary | undefined {
        const meta = schema.meta?.()
        if (typeof meta?.id !== 'string') return meta
        const sameId = getOrMake(owners, meta.id, () => [])
        const number = sameId.indexOf(schema) + 1 || sameId.push(schema)
        return number === 1 ? meta : { ...meta, id: `${meta.id}_${number}` }
      },
    },
  }
}
