import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { benchFolder, generatedFolder } from './files.js'

const projectFolder = join(benchFolder, '..')
const { bin } = JSON.parse(readFileSync(join(projectFolder, 'package.json'), 'utf8'))

/** Node's arguments for `wayfold ...args`. */
export function wayfoldArgs(args, { profile }) {
  const command = join(projectFolder, bin.wayfold)
  if (!existsSync(command)) throw new Error(`${bin.wayfold} does not exist. Build wayfold first.`)
  const profiling = profile ? ['--cpu-prof', `--cpu-prof-dir=${join(generatedFolder, 'profiles')}`] : []
  return [...profiling, command, ...args]
}

/** How `startServer` launches `wayfold dev` or `wayfold start`. */
export const wayfoldServer = (mode, port, options) => ({
  args: wayfoldArgs([mode, '--port', String(port), '--host', '127.0.0.1'], options),
})
