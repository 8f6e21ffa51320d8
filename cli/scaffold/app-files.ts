import { ICON, STYLESHEET } from './public-files.js'

const TSCONFIG = {
  compilerOptions: {
    target: 'es2023',
    module: 'preserve',
    moduleResolution: 'bundler',
    types: ['node'],
    strict: true,
    noEmit: true,
    allowImportingTsExtensions: true,
    isolatedModules: true,
    skipLibCheck: true,
  },
  include: ['**/*', '.wayfold/types.d.ts'],
}

export const HOME_TEST = 'test/home.test.ts'
export const LAYOUT = 'views/layouts/main.njk'
export const ERROR_PAGE = 'views/errors/error.njk'

/** The files that make the home page. They are written together or not at all. */
export const HOME_FILES = ['controllers/HomeController.ts', 'views/home/index.njk', HOME_TEST]

/** The app that `wayfold init` writes. */
export const APP_FILES: Record<string, string> = {
  'tsconfig.json': `${JSON.stringify(TSCONFIG, null, 2)}\n`,
  '.gitignore': 'node_modules/\n.wayfold/\n.env\n',
  'controllers/HomeController.ts': `export default class HomeController {
  // GET / renders views/home/index.njk with this data.
  index() {
    return { name: 'world' }
  }

  // GET /home/add/2/3 has no template, so it responds with JSON.
  add(a: number, b: number) {
    return { sum: a + b }
  }
}
`,
  'views/home/index.njk': `{% extends "layouts/main.njk" %}

{% block content %}
<h1>Hello, {{ name }}</h1>
<p class="lead">Your app is running. Save a file, and this page reloads.</p>

<div class="cards">
  <article>
    <h2>Change this page</h2>
    <p>It is <code>views/home/index.njk</code>, with data from <code>HomeController.ts</code>.</p>
  </article>
  <article>
    <h2>Add a page</h2>
    <p>Open a URL that does not exist yet, such as <code>/reports</code>, and you get the code for it.</p>
  </article>
  <article>
    <h2>Add an action</h2>
    <p>A method's parameters are its URL. Try <a href="{{ url('home.add', { a: 2, b: 3 }) }}">/home/add/2/3</a>.</p>
  </article>
  <article>
    <h2>Find mistakes</h2>
    <p>The <code>check</code> script finds misspelt names in templates, and <code>test</code> runs the tests.</p>
  </article>
</div>
{% endblock %}
`,
  'views/about.njk': `{% extends "layouts/main.njk" %}
{% set pageTitle = 'About' %}

{% block content %}
<h1>About</h1>
<p class="lead">A template with no controller is a page. This one is <code>views/about.njk</code>.</p>
{% endblock %}
`,
  [LAYOUT]: `<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>{% if pageTitle %}{{ pageTitle }} | {% endif %}My app</title>
  <link rel="icon" href="{{ asset('icon.svg') }}">
  <link rel="stylesheet" href="{{ asset('site.css') }}">
</head>
<body>
  <header>
    <a class="brand" href="/"><img src="{{ asset('icon.svg') }}" alt="" width="28" height="28"> My app</a>
    <nav>
      <a href="/">Home</a>
      <a href="/about">About</a>
    </nav>
  </header>
  <main>{% block content %}{% endblock %}</main>
  <footer>Made with wayfold</footer>
</body>
</html>
`,
  // An errors/404.njk would replace the dev server's own 404 page, which says why nothing matched.
  [ERROR_PAGE]: `{# Visitors see this for a 404 and any other error. The dev server explains a 404 or a 500 instead. #}
{% extends "layouts/main.njk" %}
{% set pageTitle = error %}

{% block content %}
<p class="status">{{ statusCode }}</p>
<h1>{{ error }}</h1>
{% if errors %}
<ul>{% for one in errors %}<li>{{ one.field }} {{ one.message }}</li>{% endfor %}</ul>
{% elif message != error %}
<p class="lead">{{ message }}</p>
{% elif statusCode == 404 %}
<p class="lead">There is no page at this address.</p>
{% endif %}
<p><a href="/">Go to the home page</a></p>
{% endblock %}
`,
  'public/site.css': STYLESHEET,
  'public/icon.svg': ICON,
  [HOME_TEST]: `import assert from 'node:assert/strict'
import { after, test } from 'node:test'
import { createApp } from 'wayfold'

const app = await createApp()
after(() => app.close())

test('the home page says hello', async () => {
  const response = await app.inject('/')
  assert.equal(response.statusCode, 200)
  assert.match(response.body, /Hello, world/)
})
`,
}
