import path from 'node:path'
import { isInside, statOf } from '../../../support/paths.js'
import type { AppSnapshot } from '../../app/snapshot.js'
import { isIgnored, type Reach } from './watcher.js'

/**
 * The folders that wayfold scans or serves are watched with all that is in them. Others are watched only for their own
 * files, and only if the app uses one, so that a large folder which nothing imports costs nothing.
 */
export function foldersToWatch({ project, table }: AppSnapshot, usedFolders: Set<string>): Map<string, Reach> {
  const { root } = project
  const scanned = [
    ...table.blocks.flatMap(({ controllersFolder, viewsFolder }) =>
      [controllersFolder ?? [], viewsFolder ?? []].flat(),
    ),
    path.join(root, 'middleware'),
    path.join(root, 'public'),
  ]
  const trees = scanned.filter(isFolder)
  const isCovered = (folder: string): boolean => trees.some((tree) => reaches(tree, folder))
  const watched = new Map<string, Reach>(trees.filter((tree) => !isCovered(tree)).map((tree) => [tree, 'tree']))

  const origins = [...table.blocks.flatMap(({ dir }) => dir ?? []), ...scanned.map((folder) => path.dirname(folder))]
  for (const used of new Set([...origins, ...usedFolders])) {
    for (const folder of withFoldersAbove(used, root)) {
      if (!watched.has(folder) && !isCovered(folder) && isFolder(folder)) watched.set(folder, 'own files')
    }
  }
  return watched
}

/** The folders above one show when it comes, goes or is renamed. Outside the app, the nearest that exists has to do. */
function withFoldersAbove(folder: string, root: string): string[] {
  const parent = path.dirname(folder)
  const isLast = parent === folder || (!isInside(root, folder) && isFolder(folder))
  return isLast ? [folder] : [folder, ...withFoldersAbove(parent, root)]
}

function reaches(tree: string, folder: string): boolean {
  return isInside(tree, folder) && !path.relative(tree, folder).split(path.sep).some(isIgnored)
}

function isFolder(folder: string): boolean {
  return statOf(folder)?.isDirectory() ?? false
}
