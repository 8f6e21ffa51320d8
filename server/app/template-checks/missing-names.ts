import { warning, type Problem } from '../../../conventions/problems.js'
import type { Block } from '../../../conventions/routes-file/blocks.js'
import { isInside } from '../../../support/paths.js'
import { describeMissing, nearMiss } from '../../../views/check/finding.js'
import type { MissingName } from '../../../views/nunjucks/runtime/missing-names.js'

/** A missing name is often meant to be optional, so only a near miss in one of the app's own templates is a warning. */
export function missingNameWarnings({ name, owner, present, location }: MissingName, blocks: Block[]): Problem[] {
  const meant = nearMiss(name, present)
  const isOwn = ({ viewsFolder }: Block): boolean => viewsFolder !== undefined && isInside(viewsFolder, location.file)
  if (meant === undefined || !blocks.some(isOwn)) return []
  return [warning('unknown-field', location, describeMissing(name, owner), `Did you mean "${meant}"?`)]
}
