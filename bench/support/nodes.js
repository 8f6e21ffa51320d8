// Both are locked, so the figures do not depend on which Node starts the benchmark. They are not conda-forge's builds,
// which lack the start-up snapshot: that adds the same time to every launch, and so flatters the ratios.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { realpathSync } from 'node:fs'
import { installed } from './files.js'

function packagedNode(name) {
  const path = installed(`${name}/bin/node`)
  return { path, isRunning: () => realpathSync(path) === realpathSync(process.execPath) }
}

export const NODE_24 = packagedNode('node')
export const NODE_20 = packagedNode('node20')

/** Runs this process's command line on another Node, and gives its exit code. */
export async function runAgainOn(node) {
  const child = spawn(node.path, process.argv.slice(1), { stdio: 'inherit' })
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal))
  const [code] = await once(child, 'exit')
  return code ?? 1
}
