import t from 'tap'
import { contains } from '../support/assert.js'
import { addTag, failure } from './renderers.js'

function configure(env) {
  env.addFilter('money', function formatMoney(amount) {
    return amount.toFixed(2)
  })
  addTag(env, 'broken', () => JSON.parse('{'))
  addTag(env, 'box', (context, body) => body())
}

const data = {
  user: {
    name: 'Kim',
    get age() {
      throw new Error('no age')
    },
  },
  bare: Object.create(null),
}
const where = ({ file, line, column }) => `${file}:${line}:${column}`

// `^` marks the place that the error must name.
const CASES = [
  ['{{ 1 | ^date }}', 'There is no filter "date"'],
  ['{{ "a" | ^uper }}', 'Did you mean "upper"?'],
  ['{{ 1 is ^od }}', 'There is no test "od". Did you mean "odd"?'],
  ['{{ range(\n  user.name | upper\n) | first\n  | ^money }}', 'toFixed'],
  ['{{ range(1,\n  ^gone()) }}', 'gone cannot be called: it is undefined'],
  ['{{ user.^name(range(1)) }}', 'user.name cannot be called: it is not a function'],
  ['{{ user.name ~\n  user.^age }}', 'no age'],
  ['{{ user[^"age"] }}', 'no age'],
  ['{{ [1,\n  ^bare ~\n  user.name] }}', 'Cannot convert object'],
  ['{{ ^bare }}', 'toString'],
  ['{% if ^1 in\n  user.nothing %}{% endif %}', 'Cannot use "in"'],
  ['{% ^for a, b in [none] %}{{ user.name }}{% endfor %}', 'null'],
  ['{% switch 1 %}{% case 1 %}\n{{ ^gone() }}{% endswitch %}', 'gone'],
  ['{% set a %}\n{{ ^gone() }}{% endset %}', 'gone'],
  ['{% filter ^money %}\n{{ user.name }}{% endfilter %}', 'toFixed'],
  ['{% ^broken %}\n{% endbroken %}', 'JSON'],
  ['{% box %}\n{{ ^gone() }}{% endbox %}', 'gone'],
  ['{% ^include "ab" + "sent" %}', 'There is no template "absent"'],
  ['{% ^extends user.layout %}', 'must be text, not undefined'],
  ['{% from "kit" import chip,\n  ^chop %}', 'no macro or variable "chop". Did you mean "chip"?'],
  ['{% block a %}\n{{ ^super() }}{% endblock %}', 'no layout above has a block "a"'],
  ['{% raw %}\n{{ }}\n{% endraw %} {{ "two\nlines" | ^date }}', 'date'],

  ['{% ^if a %}\n{% if b %}{% endif %}\n', 'This {% if %} is never closed: it needs {% endif %} before the end'],
  ['{% for a in b %}\n{% ^if a %}\n{% endfor %}', 'it needs {% endif %} before {% endfor %} on line 5'],
  ['{% if a %}\n{% ^for b in a %}\n{% elif c %}{% endif %}', 'it needs {% endfor %} before {% elif %}'],
  ['{% ^if a %}\n{% elif b %}\n{% else %}\n', 'it needs {% endif %}'],
  ...['for a in b', 'block a', 'macro a()', 'call a()', 'set a', 'filter upper', 'box', 'asyncEach a in b'].map(
    (tag) => [`{% ^${tag} %}\n{{ a }}\n`, 'is never closed'],
  ),
  ['{% ^switch a %}{% case 1 %}\n', 'it needs {% endswitch %}'],
  ['^{{ a\n<p>b</p>\n{{ c }}', 'This {{ is never closed with }}'],
  ['^{% if a\n<p>b</p>\n{% endif %}', 'This {% is never closed with %}'],
  ['{% if a %}^{# note\n\n{% endif %}', 'This {# is never closed with #}'],
  ['^{{ "a }}\n\n<p>', 'A quote in this {{ is never closed'],
  ['a\nb ^#}', 'unexpected end of comment'],
  ['{% if ^%}{% endif %}', 'unexpected token'],
  ['{% if a %}{% ^iff b %}{% endif %}', 'unknown block tag: iff'],
  ['{% ^endif %}', 'unknown block tag: endif'],
  ['{% set a.^b = 1 %}', 'must be a plain name'],
  ['{{ { ^1: 2 } }}', 'A key must be a plain name'],
  ['{{ a^[] }}', 'A value is missing'],
  ['{% block a %}{% endblock %}\n{% ^block a %}{% endblock %}', 'already defined on line 3'],
]

t.test('an error names its line and column', async (t) => {
  for (const [marked, message] of CASES) {
    // What comes first holds the same words, and calls of its own.
    const source = `<h1>Last update, gone</h1>\n{{ range(1) | first }}\n${marked}`
    const before = source.slice(0, source.indexOf('^')).split('\n')
    const files = { page: source.replace('^', ''), kit: '{% macro chip() %}{% endmacro %}' }
    const error = await failure(files, { data, configure })
    t.equal(where(error), `page:${before.length}:${before.at(-1).length + 1}`, marked)
    contains(t, error.message, message)
  }
})

t.test('an error has the chain of templates that led to it', async (t) => {
  const files = {
    page: '{% extends "base" %}\n{% block main %}\n  {% include "list" %}{% endblock %}',
    base: '\n\n\n{% block main %}{% endblock %}',
    list: '{% from "kit" import row %}\n{% for a in [1] %}{{ row() }}{% endfor %}',
    kit: '{% macro row() %}\n{{ price | money }}{% endmacro %}',
  }
  const chainOf = (error) => [where(error), ...error.chain.map((one) => `${one.via} ${where(one)}`)]
  const error = await failure(files, { configure })
  const outer = ['include page:3:6', 'block base:4:4', 'extends page:1:4']
  t.strictSame(chainOf(error), ['kit:2:12', 'call list:2:22', ...outer])
  contains(t, error.stack, 'at kit:2:12\n    at call (list:2:22)\n    at include (page:3:6)')
  t.match(error.cause.stack, /^TypeError.*\n +at .*formatMoney/, "the filter's error keeps its own stack")
  t.strictSame(chainOf(await failure({ ...files, kit: '\n{% if %}' })), ['kit:2:7', 'import list:1:4', ...outer])
})

t.test('endless recursion is an error with a short chain', async (t) => {
  for (const page of [
    '{% include "page" %}',
    '{% extends "page" %}',
    '{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}',
  ]) {
    const error = await failure({ page })
    t.equal(error.file, 'page')
    t.type(error.cause, RangeError)
    t.ok(error.chain.length <= 2)
  }
})

t.test('throwOnUndefined names the value', async (t) => {
  const strict = (env) => (env.opts.throwOnUndefined = true)
  t.equal(where(await failure({ page: '{{ 0 }}\n{{ user.nmae }}' }, { data, configure: strict })), 'page:2:9')
})

t.test('a habit from another language is blamed at its own column, with what to write', async (t) => {
  for (const [page, at, hint] of [
    ['{% if a && b %}{% endif %}', '&&', 'This tag must end with %} before "&&". Write "and" for "&&".'],
    ['{{ a && b }}', '&&', 'Write "and"'],
    ['{% if a || b %}{% endif %}', '| b', 'Write "or"'],
    ['{% if !a %}{% endif %}', '!', 'Write "not"'],
    ['{{ a ? b : c }}', '?', 'Write "b if a else c"'],
    ['{{ a ?? b }}', '??', 'default(b)'],
    ['{% if a %}{% else if b %}{% endif %}', 'if b', 'Write "elif"'],
    ['{% include "a" with x %}', 'with', '"set" them first'],
    ['{% block a-b %}{% endblock %}', '-', 'cannot have "-"'],
    ['{% block a %}{% endblock z %}', 'z', 'the block which it closes'],
    ['{% for a in b c %}{% endfor %}', 'c', 'This tag must end with %} before "c".'],
  ]) {
    const error = await failure({ page: `\n${page}` })
    t.strictSame([error.line, error.column], [2, page.indexOf(at) + 1], page)
    contains(t, error.message, hint)
  }
})

t.test('the stack names a template that has no file', async (t) => {
  const configure = (env) => env.addFilter('render', (source) => env.renderString(source))
  const { stack } = await failure({ page: '{{ "{{ f() }}" | render }}' }, { configure })
  contains(t, stack, 'at (string):1:4\n    at call (page:1:18)')
})
