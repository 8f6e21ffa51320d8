import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import path from 'node:path'

/** By renaming, so that nobody reads half of the file, and a link in its place is not written through. */
export function writeAtomically(file: string, content: string | Buffer): void {
  const draft = `${file}.${process.pid}.tmp`
  mkdirSync(path.dirname(file), { recursive: true })
  try {
    writeFileSync(draft, content, { flag: 'wx' })
    renameSync(draft, file)
  } finally {
    rmSync(draft, { force: true })
  }
}
