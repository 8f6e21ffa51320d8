import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'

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
  return processTree(id).reduce((sum, member) => sum + cpuNanoseconds(member.id), 0) / 1000
}

// The scheduler's count for each thread is exact, where /proc/ID/stat is in hundredths of a second.
function cpuNanoseconds(id) {
  return readdirSync(`/proc/${id}/task`)
    .map((thread) => Number.parseInt(readFileSync(`/proc/${id}/task/${thread}/schedstat`, 'utf8')))
    .reduce((sum, nanoseconds) => sum + nanoseconds, 0)
}
