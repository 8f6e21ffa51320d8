import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'

// Linux reports CPU time to programs in hundredths of a second, whatever the kernel's own tick.
const MICROSECONDS_PER_TICK = 10_000

function processTree(rootId) {
  const processes = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' })
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number))
    .map(([id, parentId, kilobytes]) => ({ id, parentId, kilobytes }))
  const tree = processes.filter(({ id }) => id === rootId)
  for (const member of tree) tree.push(...processes.filter(({ parentId }) => parentId === member.id))
  return tree
}

/** The resident memory of a process and all its descendants. */
export const treeMegabytes = (id) => processTree(id).reduce((sum, { kilobytes }) => sum + kilobytes, 0) / 1024

/** The user and system CPU time of a process and all its descendants; NaN where there is no /proc. */
export function treeCpuMicroseconds(id) {
  if (process.platform !== 'linux') return NaN
  return processTree(id).reduce((sum, member) => sum + cpuTicks(member.id), 0) * MICROSECONDS_PER_TICK
}

function cpuTicks(id) {
  const stat = readFileSync(`/proc/${id}/stat`, 'utf8')
  // The name, in brackets, may hold spaces, so fields are counted from its end.
  const [user, system] = stat
    .slice(stat.lastIndexOf(')') + 2)
    .split(' ')
    .slice(11, 13)
  return Number(user) + Number(system)
}
