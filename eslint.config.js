import js from '@eslint/js'
import globals from 'globals'
import typescript from 'typescript-eslint'

const SOURCE = ['index.ts', '{support,conventions,views,server,cli}/**/*.ts']

/** Holds the import direction: cli, then server, then conventions and views, then support. */
function mayNotImport(files, folders, packages = [], ignores = []) {
  const patterns = [
    { regex: `^\\.{1,2}/(.*/)?(${folders.join('|')})/`, message: 'Imports run one way: see docs/architecture.md.' },
    ...packages.map((name) => ({ group: [name], message: `${name} belongs to another layer.` })),
  ]
  return { files, ignores, rules: { 'no-restricted-imports': ['error', { patterns }] } }
}

export default typescript.config(
  { ignores: ['dist', 'coverage', '.tap', '**/.wayfold', 'bench/generated'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/browser/**', 'sample-app/public/**'], languageOptions: { globals: globals.browser } },
  {
    files: [...SOURCE, 'sample-app/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  mayNotImport(['support/**'], ['conventions', 'views', 'server', 'cli'], ['fastify', 'nunjucks']),
  mayNotImport(['conventions/**'], ['views', 'server', 'cli'], ['fastify', 'nunjucks']),
  mayNotImport(['views/**'], ['conventions', 'server', 'cli'], ['fastify', 'node:http']),
  mayNotImport(['server/**'], ['cli', 'dev'], [], ['server/dev/**']),
  mayNotImport(['server/dev/**'], ['cli']),
  mayNotImport(['sample-app/**'], ['support', 'conventions', 'server', 'cli', 'dist']),
)
