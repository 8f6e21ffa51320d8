import path from 'node:path'
import { isInside, statOf } from '../../../support/paths.js'
import type { AppSnapshot } from '../../app/snapshot.js'
import { includedPaths } from './included.js'
import { isIgnored, type Depth } from './watcher.js'

/**
 * The folders that wayfold scans or serves are watched recursively. Any other is watched without its subfolders, and
 * only if the app uses a file in it, so that a large folder which nothing imports costs nothing.
 */
export function foldersToWatch(snapshot: AppSnapshot, usedFolders: Set<string>): Map<string, Depth> {
  const { project, table } = snapshot
  const included = includedPaths(snapshot)
  const { root } = project
  const scanned = [
    ...table.blocks.flatMap(({ controllersFolder, viewsFolder }) =>
      [controllersFolder ?? [], viewsFolder ?? []].flat(),
    ),
    path.join(root, 'middleware'),
    path.join(root, 'public'),
    ...included,
  ]
  const trees = scanned.filter(isFolder)
  const isCovered = (folder: string): boolean => trees.some((tree) => covers(tree, folder))
  const watched = new Map<string, Depth>(trees.filter((tree) => !isCovered(tree)).map((tree) => [tree, 'recursive']))

  const origins = [...table.blocks.flatMap(({ dir }) => dir ?? []), ...scanned.map((folder) => path.dirname(folder))]
  for (const used of new Set([...origins, ...usedFolders])) {
    for (const folder of withParents(used, root)) {
      if (!watched.has(folder) && !isCovered(folder) && isFolder(folder)) watched.set(folder, 'shallow')
    }
  }
  return watched
}

/** A folder's parents report when it is added, removed or renamed. Outside the app, stops at the first that exists. */
function withParents(folder: string, root: string): string[] {
  const parent = path.dirname(folder)
  const isLast = parent === folder || (!isInside(root, folder) && isFolder(folder))
  return isLast ? [folder] : [folder, ...withParents(parent, root)]
}

function covers(tree: string, folder: string): boolean {
  return isInside(tree, folder) && !path.relative(tree, folder).split(path.sep).some(isIgnored)
}

function isFolder(folder: string): boolean {
  return statOf(folder)?.isDirectory() ?? false
}
