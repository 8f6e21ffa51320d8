import js from '@eslint/js'
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript'
import importX from 'eslint-plugin-import-x'
import globals from 'globals'
import typescript from 'typescript-eslint'

const SOURCE = ['{index,core}.ts', '{support,conventions,views,server,cli}/**/*.ts']

/** Holds the import direction: cli, then server, then conventions and views, then support. */
function mayNotImport(files, folders, packages = [], ignores = []) {
  const patterns = [
    { regex: `^\\.{1,2}/(.*/)?(${folders.join('|')})/`, message: 'Imports run one way: see docs/architecture.md.' },
    ...packages.map((name) => ({ group: [name], message: `${name} belongs to another layer.` })),
  ]
  return { files, ignores, rules: { 'no-restricted-imports': ['error', { patterns }] } }
}

const LOOSE_ASSERTIONS = /^(same|notSame|has.*|notHas.*|match.+|notMatch.+)$/
const isOnT = (name) => `CallExpression[callee.object.name='t'][callee.property.name=${name}]`

/** Checks that pass for wrong results too, each with what to write instead. */
const MISLEADING_CHECKS = {
  [isOnT(LOOSE_ASSERTIONS)]:
    'This compares loosely. Use t.equal, t.strictSame, or hasFields of test/support/assert.ts.',
  [`${isOnT("'match'")}:not([arguments.1.regex]):not([arguments.1.callee.name='RegExp'])`]:
    'With anything but a RegExp, t.match compares loosely. Use hasFields or contains of test/support/assert.ts.',
  [`${isOnT("'ok'")}[arguments.0.type='AwaitExpression']`]: 'Compare the value, or use t.resolves for a wait.',
  [`Literal[regex.pattern=/^\\^500 ?$/], Property[key.type='Literal'][value.value=500], ${isOnT("'equal'")}[arguments.1.value=500]`]:
    'Any slip gives a 500. Name the reason too, as failure and failsWith of test/support/failures.ts do.',
  "ImportDeclaration[source.value='node:timers/promises'], CallExpression[callee.property.name='waitForTimeout'], NewExpression[callee.name='Promise'] CallExpression[callee.name='setTimeout'][arguments.length>1]":
    'Wait for a condition, with until of test/support/wait.ts.',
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
  {
    files: ['test/**'],
    rules: {
      eqeqeq: 'error',
      'no-restricted-syntax': [
        'error',
        ...Object.entries(MISLEADING_CHECKS).map(([selector, message]) => ({ selector, message })),
      ],
    },
  },
  mayNotImport(['support/**'], ['conventions', 'views', 'server', 'cli'], ['fastify', 'nunjucks']),
  mayNotImport(['conventions/**'], ['views', 'server', 'cli'], ['fastify', 'nunjucks']),
  mayNotImport(['views/**'], ['conventions', 'server', 'cli'], ['fastify', 'node:http']),
  mayNotImport(['server/**'], ['cli', 'dev'], [], ['server/dev/**']),
  mayNotImport(['server/dev/**'], ['cli']),
  mayNotImport(['sample-app/**'], ['support', 'conventions', 'server', 'cli', 'dist']),
)
