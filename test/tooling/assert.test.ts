import { isDeepStrictEqual } from 'node:util'
import t from 'tap'
import { contains, hasFields } from '../support/assert.js'

/** Gives each verdict and reports none, so that a check can be seen to fail. */
const judge = { strictSame: (found, wanted) => isDeepStrictEqual(found, wanted), ok: (value) => value }

t.test('hasFields allows further fields, and nothing else', async (t) => {
  t.equal(hasFields(judge, { a: [{ b: 'text', c: 1 }], d: 2 }, { a: [{ b: /^te/ }] }), true)
  const unlike = [
    [{ body: { a: 1 } }, { body: {} }],
    [{ list: [1] }, { list: [] }],
    [[1, 2], [1]],
    [[1], [1, 2]],
    [{ location: '/a/b' }, { location: '/a' }],
    [{ status: '200' }, { status: 200 }],
    [{ code: null }, { code: 0 }],
    [{}, { text: /undefined/ }],
    [undefined, { a: undefined }],
  ]
  for (const pair of unlike) t.equal(hasFields(judge, ...pair), false, JSON.stringify(pair))
})

t.test('contains needs text, and something to look for', async (t) => {
  t.equal(contains(judge, 'a b c', 'b'), true)
  t.equal(contains(judge, 'a b c', /d/), false)
  t.equal(contains(judge, undefined, /undefined/), false)
  for (const part of ['', undefined, {}]) t.throws(() => contains(judge, 'text', part), /needs some text/)
})
