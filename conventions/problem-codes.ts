// These are stable: docs/reference/problems.md describes each.

export type ProblemCode =
  | 'syntax-error'
  | 'bad-encoding'
  | 'template-error'
  | 'load-failed'
  | 'link-loop'
  | 'missing-class'
  | 'compiled-source'
  | 'duplicate-file'
  | 'unreadable-type'
  | 'body-on-get'
  | 'unknown-key'
  | 'bad-value'
  | 'bad-pattern'
  | 'bad-target'
  | 'missing-folder'
  | 'unknown-controller'
  | 'unknown-action'
  | 'unknown-template'
  | 'unknown-middleware'
  | 'unknown-parameter'
  | 'unknown-route'
  | 'unknown-condition'
  | 'unknown-placeholder'
  | 'missing-parameter'
  | 'duplicate-route'
  | 'duplicate-name'
  | 'ambiguous-blocks'
  | 'empty-block'
  | 'outside-guard'
  | 'unguarded-twin'
  | 'bad-middleware'
  | 'middleware-not-static'
  | 'matches-nothing'
  | 'bad-view-class'
  | 'duplicate-command'
  | 'bad-option'

export const WARNING_CODES = [
  'near-miss-name',
  'literal-brackets',
  'function-parameters',
  'constructor-arguments',
  'unsafe-get',
  'shadowed-route',
  'unguarded-folder',
  'unguarded-file',
  'missing-app-url',
  'missing-file',
  'broken-template',
  'unknown-filter',
  'unknown-block',
  'unknown-import',
  'unknown-field',
  'unknown-route-name',
  'missing-url-parameter',
  'wrong-form-method',
  'broken-link',
  'unclear-env',
  'unreadable-tsconfig',
  'unguarded-route',
  'guard-parameter',
  'broad-except',
  'unguarded-page',
  'unread-guard',
  'exposed-method',
  'exposed-page',
  'ignored-tag',
  'unused-prefix',
] as const

export type WarningCode = (typeof WARNING_CODES)[number]
