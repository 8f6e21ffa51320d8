import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { relativeName } from '../../../../support/paths.js'
import { CannotCompile, type Compiler } from './compiler.js'

interface Contents {
  /** Files to write in the project's folder, each as its path and its text. */
  filesIn?: (folder: string) => [string, string][]
  /** Files of the app's to compile where they are. */
  appFiles?: string[]
  options?: object
}

/** The app's own options apply, less those that would stop the compiler, emit files or shorten its messages. */
const COMPILER_OPTIONS = {
  ...{ target: 'esnext', module: 'preserve', moduleResolution: 'bundler', strict: true, strictNullChecks: true },
  ...{ noEmit: true, emitDeclarationOnly: false, composite: false, incremental: false, tsBuildInfoFile: null },
  ...{ declaration: true, outFile: null, skipLibCheck: true, checkJs: false, noErrorTruncation: true },
}

/** Writes a project in `.wayfold/` that extends the app's, calls `use` with its tsconfig.json, and removes it again. */
export async function withTemporaryProject<T>(
  root: string,
  compiler: Compiler,
  contents: Contents,
  use: (tsconfig: string) => Promise<T>,
): Promise<T> {
  const folder = writing(() => {
    mkdirSync(path.join(root, '.wayfold'), { recursive: true })
    // A folder of its own, since two commands may run at once.
    return mkdtempSync(path.join(root, '.wayfold/shadows-'))
  })
  try {
    return await use(writing(() => writeProject(folder, compiler, contents)))
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

function writing<T>(write: () => T): T {
  try {
    return write()
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException
    throw syscall ? new CannotCompile(`.wayfold/ cannot be written (${code}).`) : error
  }
}

function writeProject(folder: string, compiler: Compiler, { filesIn, appFiles = [], options }: Contents): string {
  const written = filesIn?.(folder) ?? []
  for (const [file, text] of written) {
    mkdirSync(path.dirname(file), { recursive: true })
    writeFileSync(file, text)
  }
  const tsconfig = path.join(folder, 'tsconfig.json')
  const compilerOptions = { ...COMPILER_OPTIONS, ...options, rootDir: path.parse(folder).root }
  const files = [...written.map(([file]) => relativeName(folder, file)), ...appFiles]
  writeFileSync(tsconfig, JSON.stringify({ extends: compiler.tsconfig, compilerOptions, files, include: [] }))
  return tsconfig
}
