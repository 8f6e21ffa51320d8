import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import path from 'node:path'
import { findPackage } from '../../../../support/packages.js'
import { findTsconfig } from '../../../../support/tsconfig.js'

/** Why the compiler cannot be asked, phrased to follow a colon. */
export class CannotCompile extends Error {}

/** The app's own TypeScript. */
export interface Compiler {
  /** The package's folder. */
  folder: string
  bin: string
  tsconfig: string | undefined
}

const TIMEOUT_MS = 300_000

export function findCompiler(root: string, { needsTsconfig = true } = {}): Compiler {
  const tsconfig = findTsconfig(root)
  if (!tsconfig && needsTsconfig) throw new CannotCompile('the app has no tsconfig.json.')
  const folder = findPackage('typescript', root)
  if (!folder) throw new CannotCompile('the package "typescript" is not installed.')
  const manifest = path.join(folder, 'package.json')
  const { version, bin } = JSON.parse(readFileSync(manifest, 'utf8')) as { version: string; bin?: object }
  const [major = 0, minor = 0] = version.split('.').map(Number)
  if (major < 5 || (major === 5 && minor < 4)) throw new CannotCompile(`TypeScript ${version} is older than 5.4.`)
  const command = Object.entries(bin ?? {}).find(([name]) => name.startsWith('tsc'))?.[1] ?? 'bin/tsc'
  return { folder, bin: path.join(folder, command), tsconfig }
}

/** What `tsc` prints for a project. Errors are what is asked for, so its exit code does not matter. */
export function runCompiler({ bin }: Compiler, tsconfig: string, cwd: string): Promise<string> {
  const args = [bin, '--project', tsconfig, '--pretty', 'false']
  return new Promise((resolve, reject) => {
    execFile(process.execPath, args, { cwd, maxBuffer: Infinity, timeout: TIMEOUT_MS }, (error, stdout, stderr) => {
      if (error?.killed) reject(new CannotCompile(`tsc took over ${TIMEOUT_MS / 1000} seconds.`))
      else if (error?.signal) reject(new CannotCompile(`tsc was ended by ${error.signal}.`))
      else resolve(stdout + stderr)
    })
  })
}
