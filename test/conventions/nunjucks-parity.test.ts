import assert from 'node:assert/strict'
import fc from 'fast-check'
import nunjucks from 'nunjucks'
import t from 'tap'
import { KINDS } from '../../views/kinds.js'
import { NunjucksRenderer } from '../../views/nunjucks/renderer.js'

const variable = fc.constantFrom('a', 'b', 'item', 'key', 'text')
const loopField = fc.constantFrom('index', 'index0', 'revindex', 'revindex0', 'first', 'last', 'length')
const filter = fc.constantFrom(
  ...['safe', 'escape', 'forceescape', 'dump', 'length', 'default("<none>")', 'default(0, true)'],
  ...['string | upper', 'string | trim', 'string | nl2br', 'string | replace("a", "<")', 'urlencode'],
)
const atom = fc.oneof(
  variable,
  loopField.map((field) => `loop.${field}`),
  fc.constantFrom('list', 'map.a', 'list[0]', 'missing', 'none', 'true', '1.5', '"<\\\\&\'>"', 'loop | dump'),
)
const expression = fc.oneof(
  { arbitrary: atom, weight: 3 },
  fc.tuple(atom, filter).map(([value, name]) => `((${value} or "") | ${name})`),
  fc.tuple(atom, fc.constantFrom('~', '+', 'or', '=='), atom).map((parts) => `(${parts.join(' ')})`),
)
const sequence = fc.constantFrom('list', 'rows', 'item', 'missing', '[]', 'range(3)', 'list | reverse', '"<a"')
// Text that looks like the compiled code which is rewritten must stay text.
const text = fc.constantFrom(
  ...[' ', '<p>', '\n', '"\\', '$1 $&', '\nframe.set("loop.index", t_1 + 1);\n'],
  '\n  cb(runtime.handleError(e, lineno, colno));\n',
)

/** Fills a template literal's gaps with generated pieces. */
const source = (strings, ...pieces) => fc.tuple(...pieces).map((values) => String.raw({ raw: strings }, ...values))

/** Statements nested up to `depth` deep, with `extras` among the simple ones. */
function body(depth, extras = []) {
  const simple = [text, source`{{ ${expression} }}`, source`{% set ${variable} = ${expression} %}`, ...extras]
  const statements = [fc.oneof(...simple), source`{{ ${expression} }}`]
  if (depth > 0) {
    const inner = body(depth - 1, extras)
    const others = fc.oneof(
      source`{% for key, item in ${fc.constantFrom('map', 'rows')} %}${inner}{% endfor %}`,
      source`{% for a in ${sequence} %}${inner}{% else %}${inner}{% endfor %}`,
      source`{% if ${expression} %}${inner}{% else %}${inner}{% endif %}`,
      source`{% set ${variable} %}${inner}{% endset %}`,
      source`{% filter upper %}${inner}{% endfilter %}`,
    )
    statements.push(source`{% for item in ${sequence} %}${inner}{% endfor %}`, others)
  }
  return fc.array(fc.oneof(...statements), { minLength: 1, maxLength: 3 }).map((parts) => parts.join(''))
}

const macros = source`{% macro show(a, b="<b>") %}${body(1)}{% endmacro %}{% macro wrap(item) %}${body(1)}{{ caller(item) }}{% endmacro %}`
const uses = [
  source`{{ show(${expression}) }}`,
  source`{{ lib.show(${expression}, b=${expression}) }}`,
  source`{% call(key) lib.wrap(${expression}) %}${body(1)}{% endcall %}`,
  fc.constantFrom('{% include "part" %}', '{% include "absent" ignore missing %}'),
]
const imports = source`{% import "macros" as lib ${fc.constantFrom('', 'with context')} %}{% from "macros" import show %}`
const templates = fc.record({
  macros,
  part: body(2),
  base: source`${body(1)}{% block main %}${body(1)}{% endblock %}{% for item in list %}{% block row %}${body(0)}{% endblock %}{% endfor %}`,
  page: fc.oneof(
    source`${imports}${body(3, uses)}`,
    source`${macros}{{ show(${expression}) }}{% call(b) wrap(${expression}) %}${body(2)}{% endcall %}${body(1)}`,
    source`{% extends "base" %}${imports}{% block main %}${body(2, uses)}{{ super() }}{% endblock %}{% block row %}{{ super() }}${body(1)}{% endblock %}`,
  ),
})

const scalar = fc.oneof(
  fc.string({ unit: fc.constantFrom(...'a <>&"\'\\`\né🦉'), maxLength: 5 }),
  fc.constantFrom(0, -0, 7, 1.5, NaN, true, false, null, undefined),
)
const list = fc.array(scalar, { maxLength: 3 })
const data = fc.record({
  a: scalar,
  text: scalar,
  list,
  rows: fc.array(list, { maxLength: 3 }),
  map: fc.dictionary(fc.constantFrom('a', 'b', '<'), scalar, { noNullPrototype: true }),
})

function stock(files, given) {
  const loader = { getSource: (name) => (name in files ? { src: files[name], path: name } : null) }
  return new nunjucks.Environment(loader, { autoescape: true }).render('page', given)
}

function ours(files, given) {
  const found = { find: (name) => (name in files ? name : undefined), read: (name) => files[name] }
  return new NunjucksRenderer(KINDS.html, found).render('page', given)
}

function outcome(render, files, given) {
  try {
    return { text: render(files, structuredClone(given)) }
  } catch {
    return { failed: true }
  }
}

t.test('HTML is rendered exactly as stock Nunjucks renders it', async (t) => {
  const numRuns = 600
  let rendered = 0
  const property = fc.property(templates, data, (files, given) => {
    const wanted = outcome(stock, files, given)
    assert.deepEqual(outcome(ours, files, given), wanted)
    if (wanted.text) rendered++
  })
  fc.assert(property, { seed: 20_260_114, numRuns })
  t.ok(rendered > numRuns * 0.8, `${rendered} of the templates gave text`)
})
