import { json } from '../support/files.js'
import { fastifyServer } from './fastify-server.js'

export const data = {
  title: 'Products',
  products: Array.from({ length: 50 }, (_, index) => ({
    id: index + 1,
    name: index % 5 === 0 ? `Nuts & bolts <size ${index}>` : `Plain washer, size ${index}`,
    price: 100 + index * 7,
    inStock: index % 3 !== 0,
  })),
}

// The templates and the expected page are filled into the same markup.
const page = (title, content) =>
  `<!doctype html>\n<html><head><title>${title}</title></head><body><h1>${title}</h1>${content}</body></html>`
const table = (rows) => `<table>\n${rows}</table>`
const row = (id, name, price, stock) =>
  `<tr><td><a href="/products/show/${id}">${name}</a></td><td>${price}</td><td>${stock}</td></tr>\n`

const stockTemplate = '{% if product.inStock %}in stock{% else %}sold out{% endif %}'
const rowTemplate = row('{{ product.id }}', '{{ product.name }}', '{{ product.price }}', stockTemplate)
const etaStock = '<% if (product.inStock) { %>in stock<% } else { %>sold out<% } %>'
const etaRow = row('<%= product.id %>', '<%= product.name %>', '<%= product.price %>', etaStock)

export const sharedFiles = {
  'data.js': `export default ${json(data)}`,
  'views/layouts/main.njk': page('{{ title }}', '{% block content %}{% endblock %}'),
  'views/products/index.njk': `{% extends "layouts/main.njk" %}
{% block content %}${table(`{% for product in products %}${rowTemplate}{% endfor %}`)}{% endblock %}
`,
}

const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')
const expectedRow = ({ id, name, price, inStock }) => row(id, escape(name), price, inStock ? 'in stock' : 'sold out')

const etaLayout = page('<%= it.title %>', '<%~ it.body %>')
const etaPage = `<% layout('@layout') %>${table(`<% for (const product of it.products) { %>${etaRow}<% } %>`)}`

// Loaded by name, which is Eta's quickest way: even with its cache on, it resolves a file's path on every render.
export const etaFiles = {
  'eta.js': `import { Eta } from 'eta'

export const eta = new Eta({ autoTrim: false })
eta.loadTemplate('@layout', ${JSON.stringify(etaLayout)})
eta.loadTemplate('@products', ${JSON.stringify(etaPage)})
`,
}

export default {
  name: 'page',
  title: 'a page of 50 rows',
  fastifyTitle: 'Fastify with Nunjucks',
  probe: {
    path: '/products',
    headers: { accept: 'text/html' },
    expected: { text: page(data.title, table(data.products.map(expectedRow).join(''))) },
  },

  wayfold: {
    ...sharedFiles,
    'controllers/ProductsController.ts': `import data from '../data.js'

export default class ProductsController {
  index() {
    return { title: data.title, products: data.products }
  }
}
`,
  },

  fastify: {
    ...sharedFiles,
    'server.js': fastifyServer(
      `await app.register(view, { engine: { nunjucks }, root: 'views', production: true })

app.get('/products', (request, reply) => {
  return reply.viewAsync('products/index.njk', { title: data.title, products: data.products })
})`,
      `import view from '@fastify/view'
import nunjucks from 'nunjucks'
import data from './data.js'
`,
    ),
  },
}
