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

/** The files that make the home page. They are written together or not at all. */
export const HOME_FILES = ['controllers/HomeController.ts', 'views/home/index.njk']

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
<p>Edit <code>controllers/HomeController.ts</code> or <code>views/home/index.njk</code>, and this page reloads.</p>
<p>Then open a URL that does not exist yet, such as <code>/reports/monthly</code>.</p>
{% endblock %}
`,
  'views/about.njk': `{% extends "layouts/main.njk" %}

{% block content %}
<h1>About</h1>
<p>A template with no controller is a page. This one is <code>views/about.njk</code>.</p>
{% endblock %}
`,
  'views/layouts/main.njk': `<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>My app</title>
  <link rel="stylesheet" href="/site.css">
</head>
<body>
  <nav><a href="/">Home</a> <a href="/about">About</a></nav>
  <main>{% block content %}{% endblock %}</main>
</body>
</html>
`,
  'public/site.css': `:root {
  color-scheme: light dark;
}

body {
  max-width: 40rem;
  margin: 3rem auto;
  padding: 0 1rem;
  font: 1.0625rem/1.6 system-ui, sans-serif;
}

nav {
  display: flex;
  gap: 1rem;
}
`,
}
