import { mkdirSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { UsageError } from '../../server/app/project.js'
import { messageOf } from '../../support/values.js'

/** Writes a file unless it exists, and says whether it did. */
export function writeNew(file: string, text: string): boolean {
  try {
    mkdirSync(path.dirname(file), { recursive: true })
    writeFileSync(file, text, { flag: 'wx' })
    return true
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException
    if (code === 'EEXIST' && syscall === 'open') return false
    throw new UsageError(`Cannot write ${file}: ${messageOf(error)}`)
  }
}
