import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const benchFolder = fileURLToPath(new URL('..', import.meta.url))
export const generatedFolder = join(benchFolder, 'generated')

export const installed = (path) => join(benchFolder, 'node_modules', path)

export const json = (value) => `${JSON.stringify(value, null, 2)}\n`

/** Writes `{ path: text }` in place, the way that most editors save: empty the file, then fill it. */
export function writeFiles(folder, files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), text)
  }
}

/** Writes an app into an emptied folder, and returns the folder. */
export function generateApp(name, files) {
  const folder = join(generatedFolder, name)
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 })
  writeFiles(folder, {
    // Its own, so that no tool walks up and finds the project's.
    'package.json': json({ private: true, type: 'module' }),
    'tsconfig.json': json({ compilerOptions: { target: 'es2022', module: 'nodenext' } }),
    ...files,
  })
  return folder
}
