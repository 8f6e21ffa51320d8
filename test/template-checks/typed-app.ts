// An app that every supported TypeScript must judge alike.
import { controller, TSCONFIG } from './marks.js'

export const TYPED_APP = {
  'tsconfig.json': TSCONFIG,
  'wayfold.config.ts': `export default { nunjucks(env) { env.addGlobal('company', 'Fjord'); env.addFilter('last', () => ({})) } }`,
  'routes.ts': `export default { blocks: [{ prefix: '/shop', dir: 'shop' }] }`,
  'lib/teas.ts': `export interface Tea { name: string; price: number; grower?: { country: string } | null; tags: string[] }
    export const teas: Tea[] = []
    export class Pot { private lid = 1; get volume() { return 1 } async brew() { return teas[0] } }
    export const withExtras = (extras: Record<string, string>) => ({ ...extras, title: 'blåbær' })`,
  'lib/more.d.ts': `import './teas'\ndeclare module './teas' { interface Tea { stock: number } }`,
  'types.d.ts': `import 'wayfold'\ndeclare module 'wayfold' { interface State { buyer?: { email: string } } }`,
  'lib/unparsed.ts': 'export const = ',
  'middleware/basket.ts': `export default { between(ctx) {
    ctx.data.basket = 1
    Object.assign(ctx.data, { flash: 1 })
    ctx.state.member = 1
    ctx.state.buyer = { email: '' }
  } }`,
  'controllers/TeasController.ts': controller(
    `async index(ctx: Context) {
      if (ctx.query.a) return ctx.redirect('/')
      if (ctx.query.b) return ctx.query.c ? 'text' : teas
      return { teas, title: 'Teas', byName: new Map<string, Tea>(), byId: {} as Record<string, Tea>, pot: new Pot() }
    }
    flow() { return { teas, tea: teas[0], pair: [teas[0], new Pot()] as const, either: teas[0] as Tea | { url: string } } }
    lenient() { return { tea: teas[0], title: '' } }
    open() { return { any: JSON.parse(''), unknown: 1 as unknown, empty: {}, extras: withExtras({}), absent: null } }
    spread(ctx: Context) { return { ...ctx.query, title: '' } }
    edit() { return { tea: teas[0] } }
    postEdit() { return { refused: true } }
    postOrder(ctx: Context) { return ctx.body }
    nothing() {}
    card(ctx: Context) {
      const favourite = { tea: teas[0], since: new Date() }
      return ctx.query.a ? ctx.view('partials/card', { ...favourite }) : ctx.view('partials/list#row', { tea: teas[0] })
    }
    theme(ctx: Context) { return ctx.view('themes/' + ctx.query.a, { colour: 1 }) }
    private generic<T>(ctx: Context, data: T & object) { return ctx.view('partials/generic', data) }`,
    `import { Pot, teas, withExtras, type Tea } from '@lib/teas'`,
  ),
  'controllers/PlainController.js': 'export default class { index() { return { a: 1 } } }',
  'shop/controllers/TillController.ts': `export class TillController { index = () => ({ total: 1 }) }`,
  'shop/views/till/index.njk': `{{ total }}
    {{ sum }} !! unknown-field`,
  'views/plain/index.njk': '{{ anything }}',
  'views/layouts/site.njk': `{{ title }} {{ description }} {{ heading }} {% block main %}{% endblock %}
    {{ titel }} !! unknown-field Did you mean "title"?
    {{ state.member.name }} {{ state.other }} {{ state.buyer.email }}
    {{ state.buyer.phone }} !! unknown-field state.buyer has no "phone"
    {{ state.membre }} !! unknown-field`,
  'views/teas/index.njk': `{% extends "layouts/site.njk" %}{% set heading = 'Teas' %}{% block main %}
    {{ heading }} {{ company }} {{ basket.any }} {{ flash }} {{ query.any }} {{ range(3) }} {{ undefined }} {{ teas.length }}
    {{ coffees.first.name }} !! unknown-field Nothing gives this template "coffees"
    {% for tea in teas or [] %}{{ tea.name.toUpperCase() }} {{ tea.grower.country }} {{ tea.stock }} {{ tea.toString() }}
      {{ tea.nmae }} !! unknown-field Did you mean "name"?
      {{ tea.cost.amount }} !! unknown-field Choose from: grower, name, price, stock, tags.
      {% include "partials/origin.njk" %}
    {% endfor %}
    {% for name, tea in byName %}{{ name.length }}{{ tea.cost }}{% endfor %} !! unknown-field tea has no "cost"
    {% for id, tea in byId %}{{ tea.cost }}{% endfor %} !! unknown-field
    {{ byId.any.name }} {{ pot.lid }} {{ pot.volume }}
    {{ byId[query.id].cost }} !! unknown-field
    {{ pot.brew().cost }} !! unknown-field pot.brew() has no "cost"
    {% endblock %}`,
  'views/partials/origin.njk': '{{ tea.grower.contry }} !! unknown-field tea.grower has no "contry"',
  'views/_macros.njk': `{% macro label(item, other=none) %}{{ item.name }} {{ other.price }}
    {{ item.cost }} !! unknown-field
    {{ other.cost }} !! unknown-field
    {{ teas }} !! unknown-field
    {{ label(item) }}{% endmacro %}
    {% macro unused(item) %}{{ item.any }} {{ any }}{% endmacro %}`,
  'views/teas/flow.njk': `{% from "_macros.njk" import label %}{{ label(tea, other=teas[1]) }}
    {{ teas[0].cost }} !! unknown-field
    {{ (teas | sort(attribute='name') | first).cost }} !! unknown-field
    {% for row in teas | batch(2) %}{{ row[0].cost }}{% endfor %} !! unknown-field
    {% for key, group in teas | groupby('name') %}{{ group[0].cost }}{% endfor %} !! unknown-field
    {% set best = teas[0] %}{{ best.cost }} !! unknown-field
    {% set twice = tea %}{% set twice = 1 %}{{ twice.any }} {{ (teas | last).any }} {{ (teas | dump).any }}
    {% set written = { a: 1 } %}{{ written.b }} {{ either.url }} {{ either.name }} {{ pair[1].volume }}
    {{ pair[0].volume }} !! unknown-field
    {{ view('partials/weather', city=tea.grower) }}`,
  'views/partials/weather.view.ts': 'export default class { async data() { return { degrees: 4 } } }',
  'views/partials/weather.njk': `{{ degrees }} {{ city.country }}
    {{ city.name }} !! unknown-field
    {{ tea }} !! unknown-field`,
  'views/teas/lenient.njk': `{% macro m(a) %}{% endmacro %}
    {% if tea.sale %}{{ tea.sale }}{% endif %} {{ a or 1 }} {{ b and b.c }} {{ c is defined }} {{ d | default(1) }}
    {% set image = tea.image %}{% if image %}{% endif %} {{ m(tea.note) }} {{ e if e }} {% if tee %}{% endif %} {{ tea.naming or 1 }}
    {% if tea.pirce %}{% endif %} !! unknown-field
    {% if Tea %}{% endif %} !! unknown-field
    {{ titel | default(1) }} !! unknown-field
    {{ title or fallback }} !! unknown-field
    {# wayfold-ignore #}
    {{ tea.cost }}`,
  'views/teas/open.njk': '{{ any.a.b }} {{ unknown.a }} {{ empty.a }} {{ extras.titel }} {{ absent.a }}',
  'views/teas/spread.njk': '{{ page }} {{ titel }}',
  'views/teas/edit.njk': `{{ tea.name }} {{ refused }}
    {{ accepted }} !! unknown-field`,
  'views/teas/order.njk': '{{ anything }} {{ views }}',
  'views/teas/nothing.njk': '{{ tea }} !! unknown-field',
  'views/partials/card.njk': `{{ tea.name }} {{ since.getFullYear() }}
    {{ since.getYaer() }} !! unknown-field`,
  'views/partials/list.njk': `{{ heading }}{% for tea in teas %}{% block row %}{{ tea.name }}
    {{ tea.cost }}{% endblock %}{% endfor %} !! unknown-field`,
  'views/partials/generic.njk': '{{ anything }}',
  'views/partials/unused.njk': '{{ anything }}',
  'views/themes/dark.njk': '{{ colour }}',
  'views/hours.njk': '{{ opening }} !! unknown-field',
  'views/errors/404.njk': `{{ statusCode }} {{ message }} {{ errors }}
    {{ status }} !! unknown-field`,
}
