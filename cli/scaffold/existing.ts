import path from 'node:path'
import { splitCapitals } from '../../conventions/names.js'
import { partsOfClassName, withoutExtension } from '../../conventions/scan/class-files.js'
import { listFolder } from '../../conventions/scan/files.js'

/** What a file stands for in its folder. It is equal for all the spellings of one name. */
function identityOf(folder: string, name: string, templateExtensions: string[]): string | undefined {
  if (folder === 'views') {
    const extension = templateExtensions.find((one) => name.endsWith(one))
    return extension && splitCapitals(name.slice(0, -extension.length))
  }
  if (folder === 'middleware') return withoutExtension(name)
  return partsOfClassName(withoutExtension(name), folder === 'commands' ? 'Command' : 'Controller')?.join('/')
}

/** The app's file that is `name` in any spelling, as `controllers/home.controller.mjs` is `controllers/HomeController.ts`. */
export function findSpelling(root: string, name: string, templateExtensions: string[]): string | undefined {
  const folder = name.slice(0, name.indexOf('/'))
  const wanted = identityOf(folder, name.slice(folder.length + 1), templateExtensions)
  const { files } = listFolder(path.join(root, folder))
  const found = wanted && files.find((file) => identityOf(folder, file.name, templateExtensions) === wanted)
  return found ? `${folder}/${found.name}` : undefined
}
