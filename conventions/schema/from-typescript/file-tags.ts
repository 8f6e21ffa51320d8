// `@maxSize` and `@accept`. An app may use these everyday words as notes of its own, so a mistake is only a warning.
import { nearMisses } from '../../../support/suggest.js'
import { describeSchema, IGNORED_TAGS, type Schema } from '../schema.js'
import { parseSize } from '../validate/files.js'

const FILE_TAGS = ['maxSize', 'accept']
const ACCEPTED = /^(?:\.[\w.+-]*\w|[a-z][\w.+-]*\/(?:\*|\w[\w.+-]*))$/

/** Changes each `File` in a schema, in a union or a list too. Returns `undefined` if there is none. */
type ChangeFiles = (change: (file: Schema) => Schema) => Schema | undefined

/** Adds a tag that is no other rule. One that has nothing to do with files leaves the schema as it is. */
export function withFileTag(schema: Schema, tag: string, value: string, changeFiles: ChangeFiles): Schema {
  const ignoring = (reason: string, base = schema): Schema => ({
    ...base,
    [IGNORED_TAGS]: [...(base[IGNORED_TAGS] ?? []), reason],
  })
  const hasFiles = changeFiles((file) => file) !== undefined
  if (!FILE_TAGS.includes(tag)) {
    const [meant] = hasFiles ? nearMisses(tag, FILE_TAGS) : []
    return meant ? ignoring(`@${tag} is not a rule, but @${meant} is`) : schema
  }
  if (!hasFiles) return ignoring(`@${tag} applies to a File, not to ${describeSchema(schema)}`)

  const line = value.split('\n')[0]!
  if (tag === 'maxSize') {
    const bytes = parseSize(line)
    if (bytes === undefined) return ignoring(`@maxSize needs a size such as 500kB or 2MB, not "${line}"`)
    return changeFiles((file) => ({ ...file, 'x-max-size': bytes }))!
  }
  const words = line.toLowerCase().match(/[^\s,'"]+/g) ?? ['']
  const accepted = words.filter((word) => ACCEPTED.test(word))
  const wrong = words.find((word) => !ACCEPTED.test(word))
  const ruled = accepted.length > 0 ? changeFiles((file) => ({ ...file, 'x-accept': accepted }))! : schema
  if (wrong === undefined) return ruled
  return ignoring(`@accept needs types such as image/* or endings such as .pdf, not "${wrong}"`, ruled)
}
