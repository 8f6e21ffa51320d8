import type { Doc } from '../../../conventions/scan/docs.js'
import { show } from '../../../support/values.js'

/** A `@status 201` or a `@status 404 There is no such plant.` */
export interface Status {
  code: number
  description?: string
}

export function readStatuses(doc: Doc | undefined, note: (text: string) => void): Status[] {
  return (doc?.tags ?? []).flatMap(([tag, value]) => {
    if (tag !== 'status') return []
    const [, code, description] = /^([2-5]\d\d)(?:\s+(?:- )?(.*))?$/s.exec(value) ?? []
    if (code) return [{ code: Number(code), description }]
    note(`@status ${show(value)} is left out, since it is not a status from 200 to 599. Write it as "@status 201".`)
    return []
  })
}
