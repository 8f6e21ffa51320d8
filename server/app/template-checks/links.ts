import path from 'node:path'
import { warning, type Problem } from '../../../conventions/problems.js'
import { findAll } from '../../../conventions/router/tree.js'
import { hasExtension, parseUrl } from '../../../conventions/router/urls/parse.js'
import { listFolder } from '../../../conventions/scan/files.js'
import { once } from '../../../support/require.js'
import { distance } from '../../../support/suggest.js'
import { nearMiss } from '../../../views/check/finding.js'
import type { Attribute, Tag } from '../../../views/check/html.js'
import type { AppSnapshot } from '../snapshot.js'

const HTMX_ATTRIBUTES = ['get', 'post', 'put', 'patch', 'delete'].flatMap((verb) => [`hx-${verb}`, `data-hx-${verb}`])
const URL_ATTRIBUTES = ['href', 'src', 'action', 'formaction', ...HTMX_ATTRIBUTES]

/** Finds links that lead nowhere. A proxy or a build step may serve any URL, so only a near miss is reported. */
export class Links {
  readonly #fixes = new Map<string, string | undefined>()
  /** The segments of each file in `public/`. */
  readonly publicPaths = once((): string[][] => {
    try {
      return listFolder(path.join(this.snapshot.project.root, 'public')).files.map(({ name }) => name.split('/'))
    } catch {
      // A folder that cannot be read is not served.
      return []
    }
  })

  constructor(
    private readonly snapshot: AppSnapshot,
    private readonly isOnFastify: (path: string) => boolean,
  ) {}

  check(tags: Tag[], file: string): Problem[] {
    const attributes = tags.flatMap((tag) =>
      tag.name === 'base' ? [] : URL_ATTRIBUTES.flatMap((name) => tag.attributes.get(name) ?? []),
    )
    return attributes.flatMap((attribute) => {
      const link = literalPath(attribute)
      if (link === undefined) return []
      if (!this.#fixes.has(link)) this.#fixes.set(link, this.#correct(link))
      const meant = this.#fixes.get(link)
      if (meant === undefined) return []
      const message = `No route or public file answers "${link}".`
      return [warning('broken-link', { file, line: attribute.line }, message, `Did you mean "${meant}"?`)]
    })
  }

  /** The URL that differs from a dead one by a typo in one segment. */
  #correct(link: string): string | undefined {
    const { address, table } = this.snapshot
    const url = link.startsWith(`${address.mount}/`) && parseUrl(link.slice(address.mount.length))
    if (!url || typeof url === 'string' || this.isOnFastify(link) || this.#answers(url.segments)) return undefined
    const { segments } = url
    for (const candidate of [...table.routes.flatMap(({ paths }) => paths), ...this.publicPaths()]) {
      const differing = [...candidate.entries()].filter(([at, one]) => typeof one === 'string' && one !== segments[at])
      if (differing.length !== 1) continue
      const [index, meant] = differing[0] as [number, string]
      if (index >= segments.length || !isTypoOf(segments[index]!, meant)) continue
      const corrected = segments.with(index, meant)
      if (this.#answers(corrected)) return `${address.mount}/${corrected.join('/')}`
    }
    return undefined
  }

  #answers(segments: string[]): boolean {
    const { table, publicFiles } = this.snapshot
    const trees = [...table.hosts.byKey.values()].map(({ tree }) => tree)
    try {
      return (
        trees.some((tree) => findAll(tree, undefined, segments).length > 0) ||
        Boolean(publicFiles.find(segments, false))
      )
    } catch {
      // One of the app's constraint functions threw, which a request would report.
      return true
    }
  }
}

/** The path of a link that starts at the root, and that is written out up to its query. */
function literalPath({ pieces: [first, ...rest] }: Attribute): string | undefined {
  if (typeof first !== 'string' || !/^\/(?!\/)/.test(first) || (rest.length > 0 && !/[?#]/.test(first)))
    return undefined
  return first.trim().split(/[?#]/)[0]
}

/** `site.js` beside `site.css`, and `v2` beside `v1`, are other things, which something else may serve. */
function isTypoOf(written: string, meant: string): boolean {
  if (written.replace(/\d+/g, '0') === meant.replace(/\d+/g, '0')) return false
  if (!hasExtension(meant)) return nearMiss(written, [meant]) !== undefined
  const [ours, theirs] = [path.parse(written), path.parse(meant)]
  if (ours.ext === theirs.ext) return nearMiss(ours.name, [theirs.name]) !== undefined || distance(written, meant) === 1
  return ours.name === theirs.name && distance(ours.ext.toLowerCase(), theirs.ext.toLowerCase()) <= 1
}
