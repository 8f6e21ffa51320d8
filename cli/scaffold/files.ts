import { mkdirSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { splitCapitals } from '../../conventions/names.js'
import { partsOfClassName, withoutExtension } from '../../conventions/scan/classes/class-files.js'
import { listFolder } from '../../conventions/scan/files.js'
import { UsageError } from '../../server/app/project.js'
import { messageOf } from '../../support/values.js'

/** A key that is equal for all spellings of one file's name. */
function identityOf(folder: string, name: string, templateExtensions: string[]): string | undefined {
  if (folder === 'views') {
    const extension = templateExtensions.find((one) => name.endsWith(one))
    return extension && splitCapitals(name.slice(0, -extension.length))
  }
  if (folder === 'middleware') return withoutExtension(name)
  return partsOfClassName(withoutExtension(name), folder === 'commands' ? 'Command' : 'Controller')?.join('/')
}

/** Finds an existing file under another spelling, such as `home.controller.mjs` for `HomeController.ts`. */
export function findSpelling(root: string, name: string, templateExtensions: string[]): string | undefined {
  const folder = name.slice(0, name.indexOf('/'))
  const wanted = identityOf(folder, name.slice(folder.length + 1), templateExtensions)
  const { files } = listFolder(path.join(root, folder))
  const found = wanted && files.find((file) => identityOf(folder, file.name, templateExtensions) === wanted)
  return found ? `${folder}/${found.name}` : undefined
}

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
