import { warning, type Problem, type SourceLocation } from '../../../conventions/problems.js'
import { suggest } from '../../../support/suggest.js'
import { stringsOf } from '../../../views/nunjucks/syntax/expressions.js'
import { findAsset } from '../../request/assets.js'
import type { PublicFiles } from '../../request/public-files.js'
import type { AppTemplates } from './app-templates.js'
import type { AppCode } from './code.js'

/** A literal name in `asset()` or `ctx.asset()`. */
export interface AssetName {
  name: string
  location: SourceLocation
}

/** There are none if the app may have a function of its own by that name. */
export function assetNamesIn(templates: AppTemplates, code: AppCode): AssetName[] {
  if (code.mayDefineAsset) return []
  const inTemplates = templates.all.flatMap(({ parsed }) =>
    templates.callsOf(parsed, 'asset').flatMap(({ args, lineno }) => {
      const location = { file: parsed.file, line: lineno + 1 }
      return stringsOf(args.children[0]).map((name) => ({ name, location }))
    }),
  )
  return [...inTemplates, ...code.assets]
}

export function checkAssetName({ name, location }: AssetName, files: PublicFiles, list: () => string[][]): Problem[] {
  const { file, segments } = findAsset(files, name)
  if (file) return []
  const wanted = segments.join('/')
  const names = list().map((one) => one.join('/'))
  // Such as with "public/" before it, or without its folder.
  const elsewhere = names.find((one) => one.split('/').at(-1) === segments.at(-1))
  const fix = elsewhere
    ? `Did you mean "${elsewhere}"?`
    : suggest(wanted, names, 'Create it, build it first, or correct the name.')
  return [warning('missing-file', location, `asset() names "${name}", but public/ serves no such file.`, fix)]
}
