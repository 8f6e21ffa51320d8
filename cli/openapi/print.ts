import { loadCheckedSnapshot } from '../../server/app/check.js'
import { buildDocument } from '../../server/app/openapi/document.js'
import type { Project } from '../../server/app/project.js'
import { toJson } from '../../server/response/response.js'
import { print } from '../output.js'
import { inferReturns } from './infer-returns.js'

/** What the app's modules log as they load must not end up in the document's file. */
async function withOutputOnStandardError<T>(work: () => Promise<T>): Promise<T> {
  const { write } = process.stdout
  process.stdout.write = process.stderr.write.bind(process.stderr)
  try {
    return await work()
  } finally {
    process.stdout.write = write
  }
}

export async function printOpenApi(project: Project): Promise<number> {
  // A route has an operation for each of its paths and verbs, and they would all say the same.
  const notes = new Set<string>()
  const note = (text: string): void => void notes.add(text)
  const document = await withOutputOnStandardError(async () => {
    const { snapshot } = await loadCheckedSnapshot(project)
    return buildDocument(snapshot, { note, inferReturns: (sources) => inferReturns(snapshot, sources, note) })
  })
  print(JSON.stringify(JSON.parse(toJson(document)), null, 2))
  for (const text of notes) process.stderr.write(`${text}\n`)
  return 0
}
