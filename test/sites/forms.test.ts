import t from 'tap'
import { multipart } from '../input/helpers.js'
import { checkOutput, inBothModes } from '../support/app.js'
import { contains } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { classWith, routesWith } from '../support/sources.js'

const FIELD = `[{{ sentValue('name') }}|{{ errorFor('name').code }}{{ errorFor('name').limit }}]`
const files = {
  'routes.ts': routesWith(
    `{ routes: {
      '/small': { method: 'POST', bodyLimit: 10, use: () => 'kept' },
      '/replaced': { method: 'POST', body: z.object({ name: z.string().trim() }), use: (ctx) => ctx.view('partials/field') },
      '/own-list': (ctx) => ctx.view('partials/field', { errors: [null, 'text', { field: 'name', code: 'own' }] }),
      '/own-names': (ctx) => ctx.view('partials/field', { sentValue: () => 'mine', errorFor: () => ({ code: 'too' }) }),
    } }`,
    `import { z } from 'zod'`,
  ),
  'controllers/FormsController.ts': `
    import * as v from 'valibot'
    import { z } from 'zod'
    import { z as z3 } from 'zod/v3'
    const rules = (errors) => Object.fromEntries(errors.map(({ field, code, limit }) => [field, [code, limit].join(' ').trim()]))
    interface Named { /** @minLength 3 */ name: string }
    interface Order { name?: string; to?: { zip: number }; tags?: number[]; rows?: { qty: number }[]; cart?: Record<string, number> }
    const Zod = z.object({
      name: z.string().min(3), age: z.coerce.number().max(9), price: z.coerce.number().positive(), mail: z.email(),
      code: z.string().regex(/^a$/), size: z.enum(['s', 'm']), tags: z.array(z.string()).min(3), count: z.number(),
      absent: z.string(), odd: z.string().refine(() => false), photo: z.file().mime('image/png'), scan: z.file().max(1),
    })
    const Valibot = v.object({
      name: v.pipe(v.string(), v.minLength(3)), age: v.pipe(v.string(), v.transform(Number), v.maxValue(9)),
      price: v.pipe(v.string(), v.transform(Number), v.gtValue(0)), mail: v.pipe(v.string(), v.email()),
      code: v.pipe(v.string(), v.regex(/^a$/)), size: v.picklist(['s', 'm']), tags: v.pipe(v.array(v.string()), v.minLength(3)),
      count: v.number(), absent: v.string(), odd: v.pipe(v.string(), v.check(() => false)),
      photo: v.pipe(v.file(), v.mimeType(['image/png'])), scan: v.pipe(v.file(), v.maxSize(1)),
    })
    const Zod3 = z3.object({ name: z3.string().min(3), mail: z3.string().email(), size: z3.enum(['s', 'm']), absent: z3.string() })
    const Bare = { '~standard': { version: 1, vendor: 'own', validate: () => ({ issues: [{ message: 'no' }] }) } }
    export default class FormsController {
      static schemas = { postZod: { body: Zod }, postValibot: { body: Valibot }, postBare: { body: Bare }, postZod3: { body: Zod3 },
        postWithId: { body: z.object({ name: z.string(), age: z.number() }).meta({ id: 'shop/Guest' }) },
        postRows: { body: z.object({ rows: z.array(z.object({ qty: z.coerce.number() })) }) } }
      postAdd(body: Named, errors) { if (errors.length === 0) errors.push({ field: 'name', message: 'is taken', code: 'taken' }) }
      search(query: Partial<Named>, errors) {}
      postStrict(body: Named) {}
      postJson(body: Named, errors) { return errors }
      postAsk(body: Order, errors, ctx) { return ctx.view('partials/ask') }
      postRows(body, errors, ctx) { return ctx.view('partials/ask') }
      postZod(body, errors) { return rules(errors) }
      postValibot(body, errors) { return rules(errors) }
      postZod3(body, errors) { return rules(errors) }
      postWithId(body, errors) { return body }
      postBare(body, errors) { return rules(errors) }
      postTyped(body: {
        /** @minLength 3 */ name: string; /** @maximum 9 */ age: number; /** @minimum 1 */ price: number
        /** @format email */ mail: string; /** @pattern ^a$ */ code: string; size: 's' | 'm' | null
        /** @minLength 3 */ tags: string[]; count: number; absent: string; odd: Date | boolean
        /** @accept image/png */ photo: File; /** @maxSize 1 */ scan: File
      }, errors) { return rules(errors) }
      postUpload(body: {
        /** A portrait. @maxSize 1kB @accept image/* */ photo?: File | null
        /**
         * @maxSize 1.5 KiB
         * @accept .PDF, text/plain
         * @accept text/csv
         */
        papers?: File[]
      }) { return 'kept' }
    }`,
  'views/partials/field.njk': FIELD,
  'views/partials/kit.njk': `{% macro field() %}${FIELD}{% endmacro %}`,
  'views/partials/ask.njk': `{{ sentValue(query.name) }}|{{ errorFor(query.name).code }}`,
  'views/forms/add.njk': `{% import 'partials/kit.njk' as kit %}${FIELD}{% include 'partials/field.njk' %}{{ kit.field() }}{{ view('partials/field') }}{{ 'seen' if sentValue or errorFor }}`,
  'views/forms/search.njk': FIELD,
  'views/boxes.njk': `{{ 'a' in sentValue('tags[]') }} {% for row in sentValue('rows') %}{{ row.qty }}{% endfor %}`,
  'views/turns.njk': `{% for row in sentValue('rows') %}1{% endfor %} {% for key, value in sentValue('rows') %}{{ key }}={{ value }}{% endfor %}`,
  'views/errors/error.njk': `${FIELD}{{ message }}`,
}
const file = (name, type, size = 2) => new File([Buffer.alloc(size)], name, { type })

inBothModes(t, 'a form is shown again', files, async (t, server) => {
  const text = async (line, options) => (await server.send(line, options)).text
  const ask = (name, options, action = 'ask') => text(`POST /forms/${action}?name=${encodeURIComponent(name)}`, options)

  t.equal(await text('/forms/add'), '[|]'.repeat(4), 'a fresh form has nothing')
  t.equal(await text('POST /forms/add', { form: 'name=%22a' }), '[&quot;a|minLength3]'.repeat(4))
  t.equal(await text('POST /forms/add', { form: 'name=Ines' }), '[Ines|taken]'.repeat(4), "the action's own error")
  t.equal(await text('POST /forms/add?name=query', { form: '' }), '[|required]'.repeat(4), 'a body hides the query')
  t.equal(await text('/forms/search?name=a'), '[a|minLength3]')
  t.equal(await text('POST /replaced', { form: 'name=+a+' }), '[ a |]', 'as it was before validation')
  t.equal(await text('/own-list'), '[|own]')
  t.equal(await text('/own-names'), '[mine|too]')
  t.equal(await text('/boxes'), 'false ')
  t.equal(await text('/boxes?tags=ab&rows[3][qty]=1&rows[9][qty]=2'), 'false 12')
  t.equal(await text('/boxes?tags=a'), 'true ')
  t.equal(await text('/turns?rows[length]=5000'), '1 length=5000', 'a field named length does not drive a loop')
  t.match(await text('POST /forms/strict', { form: 'name=a', headers: HTML }), /^\[a\|minLength3\]name: must/)
  const malformed = { body: '{', headers: { ...HTML, 'content-type': 'application/json' } }
  t.equal(await text('POST /forms/strict', malformed), '[|]The body is not valid JSON.')

  // prettier-ignore
  for (const [form, names, wanted] of [
    ['to[zip]=x', ['to[zip]', 'to.zip'], 'x|type'],
    ['to[zip]=x', ['to', 'zip', 'to.zip.length', ''], '|'],
    ['to.zip=1', ['to.zip'], '1|'],
    ['tags=1&tags=x', ['tags', 'tags[]'], '1,x|type'],
    ['tags[]=&tags[]=x', ['tags[1]', 'tags.1'], 'x|type'],
    ['tags[]=&tags[]=x', ['tags[0]', 'tags.length'], '|'],
    ['rows[1][qty]=x&rows[2][qty]=2', ['rows[1][qty]', 'rows.1.qty'], 'x|type'],
    ['rows[1][qty]=x&rows[2][qty]=2', ['rows[0][qty]', 'rows[1]'], '|'],
    ['rows[][qty]=1&rows[][qty]=x', ['rows[1][qty]'], 'x|type'],
    ['cart[1]=5&cart[2]=x', ['cart[2]', 'cart.2'], 'x|type'],
    ['name[toString]=a&name[valueOf]=b', ['name'], '|type'],
    ['name[0][toString]=a', ['name'], '|type'],
    ['__proto__[a]=1&to[zip]=1', ['__proto__', '__proto__.a', 'constructor', 'to.constructor', 'toString'], '|'],
  ]) {
    for (const name of names) t.equal(await ask(name, { form }), wanted, `${name} of ${form}`)
  }
  t.equal(await ask('rows[7][qty]', { form: 'rows[7][qty]=x' }, 'rows'), 'x|type', 'under a Standard Schema')
  t.equal(await ask('rows[0][qty]', { json: { rows: [{ qty: 'x' }] } }), 'x|type')
  t.equal(await ask('name', { json: { name: { toString: 1 } } }), '|type')
  t.equal(await ask('name', await multipart([['name', file('a.txt', 'text/plain')]])), '|type', 'a file')
  t.equal(await ask('name', await multipart([['name', 'Ines']])), 'Ines|')

  const errors = [{ field: 'name', message: 'must have at least 3 characters' }]
  t.strictSame((await server.send('POST /forms/strict', { form: 'name=a' })).json.errors, errors)
  t.strictSame((await server.send('POST /forms/json', { form: 'name=a' })).json, errors)

  const passed = await server.send('POST /forms/with-id', { form: 'name=Ines&age=x&isAdmin=1' })
  t.strictSame(passed.json, { name: 'Ines' }, 'a schema with an id drops unknown fields too')

  const wrong = await multipart([
    ...new URLSearchParams('name=a&age=10&price=0&mail=a&code=b&size=l&tags=a&tags=b&count=1,5&odd=a'),
    ['photo', file('a.txt', 'text/plain')],
    ['scan', file('a.txt', 'text/plain')],
  ])
  // prettier-ignore
  const rules = {
    name: 'minLength 3', age: 'maximum 9', price: 'exclusiveMinimum 0', mail: 'format email', code: 'pattern ^a$', size: 'enum s,m',
    tags: 'minItems 3', count: 'type number', absent: 'required', odd: 'custom', photo: 'accept image/png', scan: 'maxSize 1',
  }
  const rulesOf = async (action) => (await server.send(`POST /forms/${action}`, wrong)).json
  t.strictSame(await rulesOf('typed'), { ...rules, price: 'minimum 1', odd: 'type date,boolean' })
  t.strictSame(await rulesOf('zod'), rules)
  t.strictSame(await rulesOf('valibot'), { ...rules, size: 'enum', odd: 'check' })
  t.strictSame(await rulesOf('zod3'), { name: rules.name, mail: rules.mail, size: rules.size, absent: rules.absent })
  t.strictSame(await rulesOf('bare'), { body: 'invalid' })

  const upload = async (...entries) => {
    const answer = await server.send('POST /forms/upload', await multipart(entries))
    return answer.status === 200 ? answer.text : answer.json.message
  }
  t.equal(await upload(['photo', file('a', 'IMAGE/png; a=b', 1000)]), 'kept')
  t.equal(await upload(['photo', file('', '', 0)]), 'kept', 'an input that was left empty')
  t.equal(await upload(['photo', file('a', 'image/png', 1001)]), 'photo: must be at most 1 kB')
  t.equal(await upload(['photo', file('a.png', 'imagery/png')]), 'photo: must be a file of type image/*')
  t.equal(await upload(['papers', file('A.Pdf', '', 1536)], ['papers', file('b', 'text/csv')]), 'kept')
  t.equal(
    await upload(['papers', file('a', 'text/plain')], ['papers', file('b.pdf', '', 1537)]),
    'papers.1: must be at most 1.5 KiB',
  )
  t.equal(
    await upload(['papers', file('a.pdf.exe', 'text/html')]),
    'papers.0: must be a file of type .pdf or text/plain or text/csv',
  )

  const { message } = (await server.send('POST /small', { form: 'name=far+too+long' })).json
  if (server.mode === 'start') t.equal(message, 'The body is larger than 10 bytes.')
  else {
    contains(t, message, /^The body is larger than 10 bytes\. .*bodyLimit: \d+.*limits\.body/)
    await server.printed(/raise bodyLimit/)
    t.notMatch(server.output, /unknown-field/, 'an error with no limit is no missing name')
  }
})

t.test('a file tag that has no effect is a warning', async (t) => {
  const controller = classWith(`post(body: {
    /** @maxSize huge */ a: File
    /** @maxSize 2 TB */ b: File
    /** @accept image/png, jpeg */ c: File
    nested: { /** @maxsize 2MB */ d: File[] }[]
    /** @maxSize 20 */ e: string
    /** @accepts anything @see elsewhere */ f: string
  }) {}`)
  const output = await checkOutput(t, { 'controllers/PhotosController.ts': controller }, 0)
  for (const part of ['not "huge"', 'not "2 TB"', 'not "jpeg"', 'but @maxSize is', 'applies to a File, not to text'])
    contains(t, output, part)
  contains(t, output, /ignored-tag[^]*0 problems, 5 warnings/)
})
