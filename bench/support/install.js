import { execSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { benchFolder, installed } from './files.js'

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'))

export function installedVersion(name) {
  const manifest = installed(`${name}/package.json`)
  return existsSync(manifest) ? readJson(manifest).version : undefined
}

/** Installs the peers, unless each is there already at its locked version. */
export function installPeers() {
  const { packages } = readJson(join(benchFolder, 'package-lock.json'))
  const isCurrent = (name) => installedVersion(name) === packages[`node_modules/${name}`].version
  if (Object.keys(packages[''].devDependencies).every(isCurrent)) return

  console.error('Installing the peers into bench/node_modules')
  // `npm run` hands the project's settings down in the environment, where they would beat bench/.npmrc.
  execSync('npm ci --include=dev --no-bin-links --no-audit --no-fund --loglevel=error', {
    cwd: benchFolder,
    stdio: ['ignore', process.stderr, process.stderr],
  })
}
