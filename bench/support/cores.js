// On a shared host, one core can run at half the speed of another for minutes, and a process tends to stay on its core.
// So all contenders get the same one. Without `taskset`, as on macOS, nothing is pinned.
import { spawnSync } from 'node:child_process'

function allowedCores() {
  const { stdout } = spawnSync('taskset', ['--cpu-list', '--pid', String(process.pid)], { encoding: 'utf8' })
  const ranges = stdout?.split(':')[1]?.trim().split(',') ?? []
  return ranges.flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number)
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset)
  })
}

const cores = allowedCores()

function pin(id, list) {
  if (cores.length > 1) spawnSync('taskset', ['--all-tasks', '--cpu-list', '--pid', list.join(), String(id)])
}

export const pinContender = (id) => pin(id, cores.slice(0, 1))

/** Runs `work` with this process, and all that it starts, on the contenders' core or on the others. */
export async function onCores(which, work) {
  pin(process.pid, which === 'contender' ? cores.slice(0, 1) : cores.slice(1))
  try {
    return await work()
  } finally {
    pin(process.pid, cores)
  }
}
