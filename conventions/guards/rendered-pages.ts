import type { Node } from 'oxc-parser'
import { ImportResolver } from '../../support/imports.js'
import { lineAt } from '../../support/text.js'
import { getOrMake } from '../../support/values.js'
import { readOrReport, warning, type Problem, type SourceLocation } from '../problems.js'
import { indexModule, type Module } from '../scan/modules/declarations.js'
import { Lookup } from '../scan/modules/lookup.js'
import { keyName, parseSource, withoutComments } from '../scan/parse.js'
import { renderedInCode } from '../scan/references.js'
import { literalValue } from '../schema/from-typescript/constants.js'
import { describeRoute, type Route } from '../table/route.js'

/** The keys of a route that can name its template, or of anything else, such as a map from URLs to templates. */
const OTHER_ROUTE_KEYS = /^(middleware|without|name|method|redirect|forward|file|when|meta|defaults|headers|cookies)$/

/**
 * Finds pages that code also renders by name, where that does not take their URL away. The code may put a guard in
 * front of the template, which the page's own URL goes round. `sources` is all of the app's code.
 */
export function warnOfRenderedPages(routes: Route[], sources: Map<string, string>, config?: string): Problem[] {
  const pages = new Map<string, Route[]>()
  for (const route of routes.filter(({ kind }) => kind === 'page')) {
    for (const name of [route.template!.name, route.template!.stem]) getOrMake(pages, name, () => []).push(route)
  }
  const named = (name: string): Route[] => pages.get(name.normalize('NFC').replace(/^\.?\//, '')) ?? []
  const open = moduleOpener(sources)
  const warn = (subject: string, name: string, location: SourceLocation): Problem[] =>
    named(name).map((page) => {
      const message = `${subject} "${name}", which is also a page: ${describeRoute(page)} shows it without going through this code.`
      const fix = 'If it should have no URL, start its name with "_", or move it to partials/ or emails/.'
      return warning('exposed-page', location, message, fix)
    })

  const inCalls = [...sources].flatMap(([file, text]) => {
    // Only a file with a likely call is parsed, to rule out its comments.
    const module = renderedInCode(text).some(({ name }) => named(name).length > 0) ? open(file) : undefined
    const references = module ? renderedInCode(withoutComments(module)) : []
    return references.flatMap(({ name, line }) => warn('This call renders', name, { file, line }))
  })
  const inMatchers = config ? literalsInMatchers(config, open) : []
  const isRendered = ({ file, line }: SourceLocation): boolean =>
    inCalls.some((one) => one.file === file && one.line === line)
  return [...inCalls, ...inMatchers.flatMap(([name, at]) => (isRendered(at) ? [] : warn('A matcher names', name, at)))]
}

function moduleOpener(sources: Map<string, string>): (file: string) => Module | undefined {
  const modules = new Map<string, Module | undefined>()
  const parse = (file: string): Module | undefined =>
    readOrReport([], () => indexModule(parseSource(file, sources.get(file)!)))
  return (file) => (sources.has(file) ? getOrMake(modules, file, () => parse(file)) : undefined)
}

/** The strings that the config's matchers could return, also through the functions and constants that they use. */
function literalsInMatchers(config: string, open: (file: string) => Module | undefined): [string, SourceLocation][] {
  const resolver = new ImportResolver()
  const lookup = new Lookup((specifier, importer) => open(resolver.resolve(specifier, importer.file) ?? ''))
  const literals: [string, SourceLocation][] = []
  const seen = [new Set<unknown>(), new Set<unknown>()]

  const visit = (module: Module, value: unknown, inMatcher: boolean): void => {
    if (typeof value !== 'object' || value === null || seen[Number(inMatcher)]!.has(value)) return
    seen[Number(inMatcher)]!.add(value)
    const node = value as Node
    if (node.type === 'Property') {
      const key = keyName(node) ?? ''
      if (!inMatcher || !OTHER_ROUTE_KEYS.test(key)) visit(module, node.value, inMatcher || key === 'matchers')
      return
    }
    const literal = inMatcher ? literalValue(node) : undefined
    if (typeof literal === 'string' && !literal.startsWith('/'))
      literals.push([literal, { file: module.file, line: lineAt(module.text, node.start) }])
    const resolved = lookup.reference(module, node)
    if (resolved?.kind === 'declared') visit(resolved.module, resolved.nodes, inMatcher)
    for (const child of childrenWithValues(node)) visit(module, child, inMatcher)
  }
  const module = open(config)
  if (module) visit(module, module.program, false)
  return literals
}

/** Leaves out the parts of a node whose strings are only compared with something. */
function childrenWithValues(node: Node): unknown[] {
  if (node.type === 'BinaryExpression' || node.type === 'ImportDeclaration') return []
  if (node.type === 'SwitchCase') return [node.consequent]
  if (node.type === 'IfStatement' || node.type === 'ConditionalExpression') return [node.consequent, node.alternate]
  if (node.type === 'MemberExpression') return [node.object]
  return Object.values(node)
}
