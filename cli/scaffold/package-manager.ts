import path from 'node:path'
import { isFile } from '../../support/paths.js'
import { readText } from '../../support/text.js'

const LOCK_FILES = { npm: 'package-lock.json', pnpm: 'pnpm-lock.yaml', yarn: 'yarn.lock' }

function managerIn(folder: string): string | undefined {
  const manifest = path.join(folder, 'package.json')
  if (!isFile(manifest)) return undefined
  const declared = /"packageManager"\s*:\s*"(npm|pnpm|yarn)@/.exec(readText(manifest))?.[1]
  return declared ?? Object.entries(LOCK_FILES).find(([, name]) => isFile(path.join(folder, name)))?.[0]
}

/** The package manager of the app, or of the workspace around it. npm refuses to run in an app from `pnpm init`. */
export function packageManager(folder: string): string {
  const parent = path.dirname(folder)
  return managerIn(folder) ?? (parent === folder ? 'npm' : packageManager(parent))
}
