// Generates sets of templates and their data, for comparing with stock Nunjucks.
import fc from 'fast-check'

/** Fills a template literal's gaps with generated pieces. */
const source = (strings, ...pieces) => fc.tuple(...pieces).map((values) => String.raw({ raw: strings }, ...values))
const pick = fc.constantFrom
const often = (arbitrary, weight = 3) => ({ arbitrary, weight })

// Unlike in stock Nunjucks, `safe` escapes what comes straight from `dump`, so that text is changed first.
const DUMP = `dump | replace('"', '*')`

// There are few names, so that scopes collide all the time.
const variable = pick('a', 'b', 'item', 'key', 'text', 'brand', '_own')
const atom = fc.oneof(
  often(variable, 5),
  source`loop.${pick('index', 'index0', 'revindex', 'revindex0', 'first', 'last', 'length')}`,
  pick('list', 'map.a', 'map["<"]', 'list[0]', 'map[key]', 'rows[0][1]', 'missing.deep', 'text.length', 'lib.a'),
  pick('none', 'true', '0', '2', '1.5', '""', '"<\\\\&\'>"', '(loop | dump)', '(caller is defined)', 'r/a/g.source'),
)
const filter = pick(
  ...['safe', 'escape', 'forceescape', 'length', 'default("<none>")', 'default(0, true)', 'urlencode', 'peek("a")'],
  ...['string | upper', 'string | trim', 'string | nl2br', 'string | replace("a", "<")', DUMP, 'same'],
)
const operator = pick(...'~ + - * / // % ** or and == != === !== < <= > >='.split(' '))
const test = pick('defined', 'not undefined', 'none', 'odd', 'string', 'escaped', 'divisibleby(2)', 'sameas(a)')

function expression(depth) {
  if (depth === 0) return atom
  const inner = expression(depth - 1)
  const unary = source`${pick('', '', '', '-', '+')}${atom}`
  return fc.oneof(
    often(atom, 6),
    often(source`((${inner} or "") | ${filter})`, 2),
    // With no brackets, since Nunjucks' precedence is not that of its syntax tree.
    often(source`(${pick('', '', 'not ')}${unary} ${operator} ${inner} ${operator} ${unary})`, 2),
    source`(${pick('', 'not ')}${inner} is ${test})`,
    source`(${inner} ${pick('in', 'not in')} ${pick('list', 'map', '"a<"')})`,
    source`(${inner} if ${inner}${fc.oneof(pick(''), source` else ${inner}`)})`,
    source`${fc.oneof(source`[${inner}, ${inner}]`, source`({ a: ${inner}, "b c": 1 } | ${pick(DUMP)})`)}`,
    source`${pick('echo', 'list.concat')}(${inner}${pick('', ', k=a')})`,
  )
}

const value = expression(2)
const sequence = pick(
  'list',
  'list',
  'rows',
  'item | few',
  'missing',
  '[]',
  'range(3)',
  '"<a"',
  'set',
  'map',
  'a | few',
)
const text = pick(' ', '<p>', '\n', '  \n  ', '"\\', '$1 ${a} `', '\u2028', '\r\n', '{# note #}', '{#- note -#}')
const dash = pick('', '', '', '-')
const tag = (strings, ...pieces) => source`{%${dash} ${source(strings, ...pieces)} ${dash}%}`

/** Statements nested up to `depth` deep, with `extras` among the simple ones. */
function body(depth, extras = []) {
  const statements = [
    often(source`{{${dash} ${value} ${dash}}}`),
    often(source`[{{ ${variable} }}]`),
    often(tag`set ${variable}${pick('', '', '', ', b')} = ${value}`),
    often(fc.oneof(often(text, 8), pick('{% raw %}{{ a }}{% endraw %}')), 2),
    ...(extras.length > 0 ? [often(fc.oneof(...extras), 4)] : []),
  ]
  if (depth > 0) {
    const inner = body(depth - 1, extras)
    const plain = body(depth - 1)
    const rare = fc.oneof(
      source`{% for key, item in ${pick('map', 'rows', 'pairs')} %}${inner}{% endfor %}`,
      source`{% for key, item in ${pick('map', 'rows', 'missing')} %}${inner}{% else %}none{% endfor %}`,
      source`{% set ${variable} %}${inner}{% endset %}`,
      source`{% filter ${pick('upper', 'replace("a", b)')} %}${inner}{% endfilter %}`,
      source`{% switch ${atom} %}{% case 0 %}{% case a %}${plain}{% case 2 %}${plain}{% default %}${plain}{% endswitch %}`,
      source`{% twice v=${value} %}${inner}{% endtwice %}`,
      source`{% bare 1, k=${value} %}${inner}{% endbare %}`,
    )
    statements.push(
      often(source`${tag`for ${variable} in ${sequence}`}${inner}${tag`endfor`}`),
      source`{% for a in ${sequence} %}${inner}{% else %}${plain}{% endfor %}`,
      often(source`${tag`if ${value}`}${inner}${tag`elif ${atom}`}${plain}${tag`else`}${inner}${tag`endif`}`, 2),
      often(rare, 4),
    )
  }
  return fc.array(fc.oneof(...statements), { minLength: 1, maxLength: 4 }).map((parts) => parts.join(''))
}

const include = pick('{% include "part" %}', '{% include "part" %}', '{% include "absent" ignore missing %}')
const args = fc.oneof(
  pick(''),
  value,
  source`${value}, ${atom}${pick('', ', 3', ', 3, 4')}`,
  source`${pick('a', 'b', 'key', 'other')}=${value}`,
  source`${atom}, ${pick('a', 'b')}=${atom}`,
)
const callsOf = (prefix) => [
  source`{{ ${pick(prefix)}show(${args}) }}`,
  source`{% call${pick('', '(key)', '(a, b=1)')} ${pick(prefix)}wrap(${args}) %}${body(1, [include])}{% endcall %}`,
]
const macros = source`{% macro show(a, b="<b>", key=${atom}) %}${body(1, [include])}{% endmacro %}
{% macro wrap(item, text=a) %}${body(1)}{% for b in [1, 2] %}{{ caller(item) }}{% endfor %}${body(0)}{% endmacro %}
{% macro outer(b) %}${body(1, callsOf(''))}{% endmacro %}`

const context = pick('', ' with context', ' without context')
const imports = source`{% import "macros" as lib${context} %}{% from "macros" import show, wrap, outer${context} %}`
const uses = [...callsOf(''), include, source`{{ outer(${args}) }}`]
const importedUses = [...uses, ...callsOf('lib.')]
const withSuper = source`${body(1, uses)}${pick('', '{{ super() }}', '{% if a %}{{ super() | upper }}{% endif %}')}`

/** The only places where stock Nunjucks can wait. `later` is a callback filter. */
const waiting = fc.oneof(
  source`{{ ${value} | later }}`,
  source`{% set ${variable} = ${atom} | later %}`,
  source`{% if ${atom} | later %}${body(1)}{% endif %}`,
  source`{% for ${pick('item', 'key, item')} in rows %}{{ item | later }}${body(1, [include])}{% endfor %}`,
  source`{% asyncEach ${pick('item in list', 'key, item in map')} %}${body(1, [include])}{% endeach %}`,
  source`{% asyncAll ${pick('item in list', 'key, item in rows')} %}${body(1, [include])}{% endall %}`,
  source`{% deferred v=${atom} %}${body(1)}{% enddeferred %}`,
)

export const templates = fc.record({
  macros: source`${body(1)}${macros}`,
  part: body(2),
  base: source`${body(1)}{% block main %}${body(1)}{% block inner %}${body(0)}{% endblock %}{% endblock %}
{% for item in list %}{% block row %}${body(1)}{% endblock %}{% endfor %}${body(0)}`,
  middle: source`{% extends "base" %}${body(0)}{% block main %}${body(1)}{{ super() }}{% endblock %}`,
  page: fc.oneof(
    source`${imports}${body(3, importedUses)}`,
    source`${macros}${body(2, uses)}{% block own %}${body(2, uses)}{% endblock %}${body(0)}`,
    source`{% for item in list %}${imports}${body(2, importedUses)}{% endfor %}${body(0)}`,
    source`${body(0)}{% extends ${pick('"base"', '"middle"')} %}${fc.oneof(imports, macros)}${body(1)}
{% block main %}${withSuper}{% block inner %}${withSuper}{% endblock %}{% endblock %}{% block row %}${withSuper}{% endblock %}`,
    source`${body(1)}${waiting}${body(1)}${waiting}${body(0)}`,
  ),
})

const scalar = fc.oneof(
  fc.string({ unit: pick(...'a <>&"\'\\`\né🦉'), maxLength: 5 }),
  pick(0, -0, 2, 7, 1.5, NaN, true, false, null, undefined),
)
const list = fc.array(scalar, { maxLength: 3 })
const map = fc.dictionary(pick('a', 'b', '<'), scalar, { noNullPrototype: true })

export const data = fc.record({
  a: scalar,
  text: scalar,
  list,
  rows: fc.array(list, { maxLength: 3 }),
  map,
  set: list.map((items) => new Set(items)),
  pairs: map.map((object) => new Map(Object.entries(object))),
})

export const options = fc.record({
  autoescape: pick(true, true, true, false),
  trimBlocks: fc.boolean(),
  lstripBlocks: fc.boolean(),
})
