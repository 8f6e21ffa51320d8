import js from '@eslint/js'
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript'
import importX from 'eslint-plugin-import-x'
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
  {
    files: SOURCE,
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      // `import { type A }` still loads its file, and no-cycle would not count it.
      '@typescript-eslint/no-import-type-side-effects': 'error',
    },
  },
  mayNotImport(['support/**'], ['conventions', 'views', 'server', 'cli'], ['fastify', 'nunjucks']),
  mayNotImport(['conventions/**'], ['views', 'server', 'cli'], ['fastify', 'nunjucks']),
  mayNotImport(['views/**'], ['conventions', 'server', 'cli'], ['fastify', 'node:http']),
  mayNotImport(['server/**'], ['cli', 'dev'], [], ['server/dev/**']),
  mayNotImport(['server/dev/**'], ['cli']),
  mayNotImport(['sample-app/**'], ['support', 'conventions', 'server', 'cli', 'dist']),
)
