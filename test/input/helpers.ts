import { indexModule } from '../../conventions/scan/modules/declarations.js'
import { Lookup } from '../../conventions/scan/modules/lookup.js'
import { parseSource } from '../../conventions/scan/parse.js'
import { readParameters } from '../../conventions/scan/signatures.js'

/** Reads `body: type` as an action's parameter, in a file that has these declarations. */
export function readType(type, declarations = '') {
  const module = indexModule(parseSource('/app/file.ts', `${declarations}\nfunction action(body: ${type}) {}`))
  return readParameters(new Lookup(() => undefined), module, module.program.body.at(-1))[0]
}

/** An answer's errors as `{ field: message }`, or its status and text if it is no failure of input. */
export function errorsOf(answer) {
  if (answer.status !== 400 || !answer.json.errors) return answer.brief
  return Object.fromEntries(answer.json.errors.map(({ field, message }) => [field, message]))
}

/** The options that send a FormData as `fetch` encodes it. */
export async function multipart(entries) {
  const form = new FormData()
  for (const [name, value] of entries) form.append(name, value)
  const encoded = new Response(form)
  const headers = { 'content-type': encoded.headers.get('content-type') }
  return { headers, body: Buffer.from(await encoded.arrayBuffer()) }
}
