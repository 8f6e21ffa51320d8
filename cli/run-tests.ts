import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import path from 'node:path'
import { UsageError } from '../server/app/project.js'
import { isFile, SOURCE_FILE, statOf } from '../support/paths.js'

function testsIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    if (entry.name === 'node_modules' || entry.name.startsWith('.')) return []
    const file = path.join(folder, entry.name)
    if (entry.isDirectory()) return testsIn(file)
    return SOURCE_FILE.test(file) && path.parse(file).name.endsWith('.test') ? [file] : []
  })
}

function findTests(name: string): string[] {
  if (isFile(name)) return [name]
  if (!statOf(name)) {
    throw new UsageError(`There is no file or folder "${name}". Name your tests, and write a flag as --name=value.`)
  }
  const files = testsIn(name)
  if (files.length === 0) throw new UsageError(`"${name}" holds no tests. Give each a name such as home.test.ts.`)
  return files
}

/** After version 20, Node reads each name as a glob, and would skip `[id].test.ts` in silence. */
function literally(file: string): string {
  return process.versions.node.startsWith('20.') ? file : file.replace(/[[*?(]/g, '[$&]')
}

/** Node 20 finds no TypeScript tests and expands no glob, nor does the shell on Windows, so the files are listed here. */
export async function runTests(words: string[]): Promise<number> {
  const flags = words.filter((word) => word.startsWith('-'))
  const names = words.filter((word) => !word.startsWith('-'))
  const files = new Set((names.length > 0 ? names : ['test']).flatMap(findTests).map(literally))
  const args = ['--import', 'wayfold/register', '--test', ...flags, ...files]
  const runner = spawn(process.execPath, args, { stdio: 'inherit' })
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => runner.kill(signal))
  const [code] = (await once(runner, 'exit')) as [number | null]
  return code ?? 1
}
