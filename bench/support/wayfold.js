import { existsSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { benchFolder, generatedFolder } from './files.js'
import { NODE_20, NODE_24 } from './nodes.js'

const OURS = { name: 'wayfold', title: 'wayfold', checkout: join(benchFolder, '..'), runtime: NODE_24 }
const OURS_ON_NODE_20 = { ...OURS, name: 'wayfold-node20', title: 'wayfold on Node 20', runtime: NODE_20 }

/** This checkout on each Node that `--only` leaves in. With `--checkout`, each has that one as its `other`. */
export function wayfoldContenders({ only, checkout }) {
  const otherOf = (ours) => ({
    ...ours,
    name: `${ours.name}-other`,
    title: ours.title.replace('wayfold', () => `wayfold (${basename(checkout)})`),
    checkout,
  })
  return [OURS, OURS_ON_NODE_20]
    .filter(({ name }) => only.includes(name))
    .map((ours) => ({ ...ours, other: checkout && otherOf(ours) }))
}

/** Node's arguments for `wayfold ...args`. */
export function wayfoldArgs(args, { profile }, { checkout } = OURS) {
  const { bin } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'))
  const command = join(checkout, bin.wayfold)
  if (!existsSync(command)) throw new Error(`${command} does not exist. Build wayfold first.`)
  const profiling = profile ? ['--cpu-prof', `--cpu-prof-dir=${join(generatedFolder, 'profiles')}`] : []
  return [...profiling, command, ...args]
}

/** How `startServer` launches `wayfold dev` or `wayfold start`. */
export const wayfoldServer = (mode, port, options, contender = OURS) => ({
  program: contender.runtime.path,
  args: wayfoldArgs([mode, '--port', String(port), '--host', '127.0.0.1'], options, contender),
})
