import t from 'tap'
import { hasFields } from '../support/assert.js'
import { failure, render } from './renderers.js'

const shared = {
  kit: '{% macro li(text) %}<li>{{ text }}</li>{% endmacro %}',
  base: '{% from "kit" import li %}{{ fail() }}{% block main %}base{% endblock %}{% block foot %}{{ title }}{% endblock %}',
}
const block = (page, name, data) => render({ ...shared, page }, { block: name, data })

t.test("a block has its file's imports, macros and sets, and nothing else is run", async (t) => {
  const page = `{% import "kit" as kit %}{% set a = 1 %}{% macro m() %}m{% endmacro %}{{ fail() }}{% include "absent" %}
    {% block other %}{{ fail() }}{% endblock %}{% block rows %}{{ kit.li(a) }}{{ m() }}{% endblock %}{% set a = fail() %}`
  t.equal(block(page, 'rows'), '<li>1</li>m')
})

t.test('sets under conditions and loops count', async (t) => {
  const page = `{% set sum = 0 %}{% for n in [1, 2] %}{{ fail() }}{% set sum = sum + n %}{% endfor %}
    {% if no %}{% set a = 1 %}{% elif sum %}{% set a = 2 %}{% endif %}
    {% switch sum %}{% case 3 %}{{ fail() }}{% case 4 %}{% set a = 9 %}{% endswitch %}
    {% block rows %}{{ sum }}{{ a }}{% endblock %}`
  t.equal(block(page, 'rows'), '32')
})

t.test('a block inside others is rendered once, with the sets around it', async (t) => {
  const page = `{% block main %}{% set mark = "!" %}{% if never %}{% for tea in teas %}{% set name = tea | upper %}
    {% block row %}{{ name }}{{ mark }}{% block cell %}.{% endblock %}{% endblock %}{% endfor %}{% endif %}{% endblock %}`
  t.equal(block(page, 'row', { tea: 'mint' }), 'MINT!.')
})

t.test('layouts give their imports, their blocks and super()', async (t) => {
  const page = '{% extends "base" %}{% block main %}{{ li(super()) }}{{ title }}{% endblock %}{% set title = "T" %}'
  t.equal(block(page, 'main'), '<li>base</li>T')
  t.equal(block(page, 'foot'), 'T')
  hasFields(t, await failure({ ...shared, page }, { block: 'fot' }), {
    file: 'page',
    message: 'There is no block "fot". Did you mean "foot"?',
  })
})

t.test('a block and its setup can wait', async (t) => {
  t.equal(
    await block('{% set a = load(1) %}{% block b %}{{ a }}{{ load(2) }}{% endblock %}', 'b', { load: async (n) => n }),
    '12',
  )
})
