import type Classic from 'typescript'
import type { OtherResponse } from '../../conventions/scan/returns.js'
import { isCallable } from '../../conventions/scan/route-code.js'
import type { Outcome, Source } from '../../server/app/openapi/outcomes.js'
import type { AppSnapshot } from '../../server/app/snapshot.js'
import { listSourceFiles } from '../../server/app/template-checks/source-files.js'
import { CannotCompile, findCompiler } from '../../server/app/template-checks/typescript/compiler.js'
import { withTemporaryProject } from '../../server/app/template-checks/typescript/temporary-project.js'
import { SourceError } from '../../support/text.js'
import { readTsconfig } from '../../support/tsconfig.js'
import { messageOf } from '../../support/values.js'
import { nodeAt, openChecker, type Checker, type Type } from './checker.js'
import { JsonTypes } from './json-types.js'
import { awaitedTypes, isBuiltIn, isObjectType, methodOf, signatureOf } from './types.js'

/** A file with one of these adds to types without being imported. */
const DECLARES_GLOBALLY = /\bdeclare\s+(global|module)\b/

/** Asks the app's own TypeScript what each function responds with. If it cannot be asked, `note` gets the reason. */
export async function inferReturns(
  snapshot: AppSnapshot,
  sources: Source[],
  note: (text: string) => void,
): Promise<(Outcome | undefined)[]> {
  const { root, scanner } = snapshot.project
  try {
    const compiler = findCompiler(root, { needsTsconfig: false })
    const tsconfig = compiler.tsconfig && readTsconfig(compiler.tsconfig)
    if (tsconfig instanceof SourceError) throw new CannotCompile(tsconfig.message)
    const ambient = (await listSourceFiles(snapshot, () => {})).filter(
      (file) => /\.d\.[cm]?ts$/.test(file) || DECLARES_GLOBALLY.test(scanner.files.peek(file)),
    )
    const appFiles = [...new Set([...sources.map(({ module }) => module.file), ...ambient])]
    const options = { allowJs: true, ...(!tsconfig && { types: ['node'] }) }
    return await withTemporaryProject(root, compiler, { appFiles, options }, async (file) => {
      const checker = await openChecker(compiler, file)
      try {
        return sources.map((source) => outcomeOf(checker, source))
      } finally {
        checker.close()
      }
    })
  } catch (error) {
    const reason = error instanceof CannotCompile ? error.message : `it failed. ${messageOf(error).split('\n')[0]}`
    note(`TypeScript was not asked for the return types that are inferred or come from packages: ${reason}`)
    return []
  }
}

function outcomeOf(checker: Checker, { module, node, returns }: Source): Outcome | undefined {
  const { api, TypeFlags } = checker
  const file = checker.sourceFile(module.file)
  if (!file) return undefined
  const code = nodeAt(file, node)
  const signature = isCallable(node)
    ? api.getSignatureFromDeclaration(code as Classic.SignatureDeclaration)
    : signatureOf(checker, api.getTypeAtLocation(code))
  if (!signature) return undefined

  let values = awaitedTypes(checker, api.getReturnTypeOfSignature(signature))
  const json: Type[] = []
  const others: OtherResponse[] = []
  let mayBeEmpty = values.some(({ flags }) => flags & (TypeFlags.VoidLike | TypeFlags.Null))
  // The type of a result does not say what is in it, and an untyped `ctx` hides the other returns. So each is asked about.
  const isOpaque = (type: Type): boolean => (type.flags & TypeFlags.Any) !== 0 || kindOf(checker, type) === 'result'
  if (values.some(isOpaque) && returns.some(({ kind }) => kind !== 'value')) {
    values = []
    for (const returned of returns) {
      const type = 'node' in returned ? api.getTypeAtLocation(nodeAt(file, returned.node)) : undefined
      if (returned.kind === 'json') json.push(type!)
      else if (returned.kind === 'value') {
        const awaited = awaitedTypes(checker, type!)
        values.push(...awaited.filter((one) => !returned.isPresent || kindOf(checker, one) !== 'nothing'))
      } else if (returned.kind === 'nothing') mayBeEmpty = true
      else others.push(returned.kind)
    }
  }

  for (const type of values) {
    const kind = kindOf(checker, type)
    if (kind === 'result') {
      const fix = 'Return the data or call ctx.json() in the function itself, or give an action a schemas.response.'
      return { json: {}, whyUnknown: `It returns a result whose type does not say what is in it. ${fix}` }
    }
    if (kind === 'nothing') mayBeEmpty = true
    else if (kind === 'json') json.push(type)
    else if (kind !== 'error') others.push(kind)
  }
  return { json: json.length > 0 ? new JsonTypes(checker).describe(json) : undefined, mayBeEmpty, others }
}

/** What becomes of a returned value of this type. It follows `setResponse`. */
function kindOf(checker: Checker, type: Type): OtherResponse | 'nothing' | 'result' | 'error' | 'json' {
  const { api, TypeFlags } = checker
  const parts = type.flags & TypeFlags.Intersection ? checker.membersOf(type) : [type]
  if (type.flags & (TypeFlags.VoidLike | TypeFlags.Null)) return 'nothing'
  if (parts.some(({ flags }) => flags & TypeFlags.StringLike)) return 'text'
  if (!isObjectType(checker, type)) return 'json'
  const has = (name: string): boolean => api.getPropertyOfType(type, name) !== undefined
  const hasMethod = (name: string): boolean => methodOf(checker, type, name) !== undefined
  const isOwnResult = has('isResult') && type.getSymbol()?.name === 'Result'
  if (isOwnResult || (has('bodyUsed') && hasMethod('clone')) || hasMethod('hijack')) return 'result'
  if (['pipe', 'getReader', 'arrayBuffer', 'throw'].some(hasMethod) || (has('byteLength') && hasMethod('slice')))
    return 'file'
  const stack = api.getPropertyOfType(type, 'stack')
  return stack && isBuiltIn(checker, stack) ? 'error' : 'json'
}
