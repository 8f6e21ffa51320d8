import { readFileSync } from 'node:fs'
import path from 'node:path'
import { isFile, statOf } from '../../../support/paths.js'

/** The file that git holds while it rewrites the work tree around `folder`, if there is one. */
export function gitLockFile(folder: string): string | undefined {
  const git = path.join(folder, '.git')
  if (statOf(git)?.isDirectory()) return path.join(git, 'index.lock')
  // In a linked work tree or a submodule, .git is a file that names the folder.
  const named = isFile(git) ? /^gitdir: (.+)/.exec(readFileSync(git, 'utf8'))?.[1] : undefined
  if (named) return path.resolve(folder, named, 'index.lock')
  const parent = path.dirname(folder)
  return parent === folder ? undefined : gitLockFile(parent)
}
