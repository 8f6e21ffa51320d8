import { parse as parseQuery } from 'node:querystring'
import fc from 'fast-check'
import t from 'tap'
import { validateValue } from '../../conventions/schema/validate/validate.js'
import { nestFields } from '../../conventions/schema/validate/form-names.js'
import { hasFields } from '../support/assert.js'
import { parseForm } from '../../server/request/body/form.js'
import { parseMultipart } from '../../server/request/body/multipart.js'
import { readType } from './helpers.js'

const LIMITS = { fields: 100, files: 100 }
const SEED = { seed: 20_240_611, numRuns: 1500 }
const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' }).map((all) => all.join(''))

const TAGS = [
  '',
  '',
  '',
  '',
  '',
  '@minimum 1',
  '@maxLength 2',
  '@default []',
  '@default null',
  '@default 1',
  '@default {}',
]
const LEAVES = [
  'string',
  'number',
  'boolean',
  'null',
  'Date',
  'bigint',
  'unknown',
  "'a'",
  "'b'",
  '1',
  'A',
  'A',
  'B',
  'C',
]
const { type } = fc.letrec((tie) => {
  const inner = tie('type')
  const key = fc.constantFrom('a', 'b', 'constructor')
  const field = fc
    .tuple(fc.constantFrom(...TAGS), key, fc.constantFrom('', '?'), inner)
    .map(([tag, name, mark, of]) => `/** ${tag} */ ${name}${mark}: ${of}`)
  const object = fc.array(field, { maxLength: 3 }).map((fields) => `{ ${fields.join('; ')} }`)
  const forms = [
    '(X)[]',
    '(X | Y)',
    '(X | Y)',
    '(X | undefined)',
    '(X & Y)',
    'Partial<X>',
    "Pick<X, 'a'>",
    "Omit<X, 'b'>",
  ]
  const rarer = ['Required<X>', 'NonNullable<X>', 'Record<string, X>', 'G<X>', "(X)['a']", '(keyof X)', 'typeof k']
  const built = fc
    .tuple(fc.constantFrom(...forms, ...rarer), inner, inner)
    .map(([form, x, y]) => form.replace(/[XY]/g, (letter) => (letter === 'X' ? x : y)))
  return { type: fc.oneof({ maxDepth: 3 }, fc.constantFrom(...LEAVES), object, built) }
})
const declarations = fc
  .tuple(
    type,
    type,
    type,
    fc.constantFrom('', 'extends A', 'extends B, C'),
    fc.constantFrom('[k]', '{ a: 1 }', '1 as A'),
  )
  .map(
    ([a, b, c, bases, k]) =>
      `type A = ${a}; type B = ${b}; interface C ${bases} { a?: ${c} }; interface G<T> { a: T; b?: G<T> }; const k = ${k}`,
  )
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('', 'a', '1', 'on', '2030-01-01', 1, true, null),
    fc.array(tie('value'), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom('a', 'b', 'constructor', '0'), tie('value'), { maxKeys: 3 }),
  ),
}))

t.test('any type gives a schema or a reason, and any schema gives any value a verdict', async (t) => {
  let readable = 0
  const property = fc.property(type, declarations, value, (written, around, sent) => {
    const { schema, unreadable } = readType(written, around)
    if (!schema) return unreadable.length > 0
    readable++
    return ['json', 'query', 'form'].every((source) => {
      const checked = validateValue(schema, sent, source)
      return checked.errors.length > 0 || checked.value !== undefined
    })
  })
  fc.assert(property, SEED)
  t.ok(readable > SEED.numRuns / 4, 'enough of the types were readable to show something')
})

t.test('types that multiply are refused, and a web of models is read', async (t) => {
  const nest = (open, close) => `${open.repeat(40)}string${close.repeat(40)}`
  const unions = Array.from({ length: 40 }, (_, index) => `({ a${index}: 1 } | { b${index}: 1 })`)
  for (const written of [nest('Twice<', '>'), nest("Record<'a' | 'b', ", '>'), unions.join(' & ')]) {
    t.match(readType(written, 'type Twice<T> = { a: T; b: T }').unreadable, /too many types/)
  }
  const models = Array.from({ length: 10 }, (_, index) => `M${index}`)
  const links = models.map((name) => `to${name}?: ${name}[]`).join(';')
  const { schema } = readType('M0', models.map((name) => `interface ${name} { ${links} }`).join('\n'))
  hasFields(t, validateValue(schema, { toM9: [{ toM4: [{ toM0: 1 }] }] }, 'json').errors, [
    { field: 'toM9.0.toM4.0.toM0' },
  ])
})

function isOrdinary(one) {
  if (typeof one === 'string') return true
  const prototype = Array.isArray(one) ? Array.prototype : Object.prototype
  return (
    Object.getPrototypeOf(one) === prototype && !Object.hasOwn(one, '__proto__') && Object.values(one).every(isOrdinary)
  )
}

t.test('any form names nest into ordinary data, and leave the prototypes alone', async (t) => {
  const words = ['a', '0', '4294967295', 'length', '__proto__', 'constructor', 'prototype', 'toString']
  const form = joined([...words, ...words.map((word) => `[${word}]`), '[]', '[', ']', '=x&', '&', '&a'], 30)
  const shared = () => [Object.prototype, Array.prototype, Object, Object.prototype.toString].map(Reflect.ownKeys)
  const before = shared()
  fc.assert(
    fc.property(form, (text) => isOrdinary(nestFields(parseForm(Buffer.from(text), undefined, 100), 4, 1000))),
    SEED,
  )
  t.strictSame(shared(), before)
})

t.test('a form is decoded as Node decodes a query', async (t) => {
  const form = joined(['a', 'é', '=', '&', '+', '%2B', '%26', '%C3%A9', '%F0%9F%98%80'], 12)
  const agrees = (text) =>
    JSON.stringify(parseForm(Buffer.from(text), undefined, 100)) === JSON.stringify(parseQuery(text))
  t.doesNotThrow(() => fc.assert(fc.property(form, agrees), SEED))
})

t.test('any multipart body gives fields, a 400 or a 415', async (t) => {
  const disposition = 'Content-Disposition: form-data'
  const headers = [`${disposition}; name="a"\r\n`, `${disposition}; name="f"; filename="x"\r\n`, `${disposition}\r\n`]
  const types = ['Content-Type: text/plain; charset=nope\r\n', 'Content-Type: ;\r\n']
  const starts = headers.map((header) => `\r\n--b\r\n${header}`)
  const body = joined([...starts, ...headers, ...types, '--b', '\r\n--b--', '\r\n', '\r\n\r\n', 'x', '--', ':'], 10)
  const settles = async (text) => {
    const parsing = async () => parseMultipart(Buffer.from(text), 'multipart/form-data; boundary=b', LIMITS)
    return parsing().then(Boolean, (error) => [400, 415].includes(error.statusCode))
  }
  await t.resolves(fc.assert(fc.asyncProperty(body, settles), { ...SEED, timeout: 10_000 }))
})

t.test("what Node's FormData encodes is read back as it was", async (t) => {
  const text = joined(['a', 'é', '😀', '"', '\r\n', '\r\n--', '--', ';', '=', ' ', '%', '[', '; filename='], 6)
  const file = fc.record({ name: text.filter(Boolean), content: text })
  const describe = async (value) => (value instanceof File ? { name: value.name, content: await value.text() } : value)
  const roundTrips = async (entries) => {
    const data = new FormData()
    for (const [name, value] of entries) data.append(name, value.name ? new File([value.content], value.name) : value)
    const encoded = new Response(data)
    const fields = parseMultipart(Buffer.from(await encoded.arrayBuffer()), encoded.headers.get('content-type'), LIMITS)
    const read = await Promise.all(Object.entries(fields).map(async ([name, value]) => [name, await describe(value)]))
    return JSON.stringify(read) === JSON.stringify(entries)
  }
  const form = fc.uniqueArray(fc.tuple(text, fc.oneof(text, file)), { minLength: 1, selector: ([name]) => name })
  await t.resolves(fc.assert(fc.asyncProperty(form, roundTrips), { ...SEED, numRuns: 300 }))
})
