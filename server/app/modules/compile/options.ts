import type { ImportResolver } from '../../../../support/imports.js'
import { TYPESCRIPT_FILE } from '../../../../support/packages.js'

/** The `tsconfig` settings that change what a file means, with their defaults filled in. */
export interface CompileOptions {
  useDefineForClassFields: boolean
  verbatimModuleSyntax: boolean
  experimentalDecorators: boolean
  emitDecoratorMetadata: boolean
  /** Only `emitDecoratorMetadata` depends on it. */
  strictNullChecks: boolean
  jsx?: JsxOptions
}

interface JsxOptions {
  jsx: 'react' | 'react-jsx' | 'react-jsxdev'
  jsxFactory?: string
  jsxFragmentFactory?: string
  jsxImportSource?: string
}

const BEFORE_CLASS_FIELDS = /^es([356]|201\d|202[01])$/i

export function compileOptionsOf(file: string, resolver: ImportResolver): CompileOptions {
  const options = resolver.compilerOptions(file) ?? {}
  const isTypeScript = TYPESCRIPT_FILE.test(file)
  const experimentalDecorators = options.experimentalDecorators ?? false
  const emitDecoratorMetadata = isTypeScript && experimentalDecorators && (options.emitDecoratorMetadata ?? false)
  const { verbatimModuleSyntax, preserveValueImports, jsxFactory, jsxFragmentFactory, jsxImportSource } = options
  return {
    useDefineForClassFields:
      !isTypeScript || (options.useDefineForClassFields ?? !BEFORE_CLASS_FIELDS.test(options.target ?? '')),
    verbatimModuleSyntax: isTypeScript && Boolean(verbatimModuleSyntax || preserveValueImports),
    experimentalDecorators,
    emitDecoratorMetadata,
    strictNullChecks: !emitDecoratorMetadata || (options.strictNullChecks ?? options.strict ?? true),
    ...(file.endsWith('x') && {
      jsx: { jsx: jsxMode(options.jsx, jsxImportSource), jsxFactory, jsxFragmentFactory, jsxImportSource },
    }),
  }
}

/** Node cannot run JSX, so it is compiled under `preserve` too. */
function jsxMode(mode = '', importSource: string | undefined): JsxOptions['jsx'] {
  const known = (['react', 'react-jsx', 'react-jsxdev'] as const).find((one) => one === mode.toLowerCase())
  return known ?? (importSource ? 'react-jsx' : 'react')
}
