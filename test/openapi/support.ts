import path from 'node:path'
import { Validator } from '@seriousme/openapi-schema-validator'
import { PROJECT, TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'

export const TEXT = { type: 'string' }
export const NUMBER = { type: 'number' }
export const NULL = { type: 'null' }
export const DATE = { type: 'string', format: 'date-time' }

export const jsonOf = ({ content }) => content['application/json'].schema
export const listOf = (items) => ({ type: 'array', items })
export const named = (name) => ({ $ref: `#/components/schemas/${name}` })

/** An object's schema. A field whose name ends in `?` is optional. */
export function objectOf(fields) {
  const properties = Object.fromEntries(Object.entries(fields).map(([name, one]) => [name.replace(/\?$/, ''), one]))
  const required = Object.keys(fields).filter((name) => !name.endsWith('?'))
  return { type: 'object', properties, ...(required.length > 0 && { required }) }
}

/** Asserts that a document passes the validator, and that each of its references leads somewhere. */
export async function isValid(t, document) {
  const validator = new Validator()
  t.strictSame(await validator.validate(structuredClone(document)), { valid: true })
  t.doesNotThrow(() => validator.resolveRefs())
}

/** Runs `wayfold openapi`, and gives its valid document and its notes. */
export async function printedBy(t, app) {
  const { code, out, err } = await app.run(['openapi'])
  t.equal(code, 0, 'openapi exits 0', { err })
  const document = JSON.parse(out)
  await isValid(t, document)
  return { document, notes: err.split('\n').filter(Boolean) }
}

/** Generates `api.ts` from a document, and compiles it together with `main`. Gives the folder as an app. */
export async function generateClient(t, document, main) {
  const compilerOptions = { strict: true, skipLibCheck: true, types: ['node'], module: 'nodenext' }
  const client = new TestApp(t, {
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'openapi.json': document,
    'main.ts': main,
  })
  await client.node([path.join(PROJECT, 'node_modules/oazapfts/dist/cli.js'), 'openapi.json', 'api.ts'])
  hasFields(t, await client.node([path.join(PROJECT, 'node_modules/typescript/bin/tsc')]), { code: 0, out: '' })
  return client
}
