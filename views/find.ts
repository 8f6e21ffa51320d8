import path from 'node:path'
import { isInside } from '../support/paths.js'

const VIEW_CLASS = /\.view\.m?[jt]s$/i

/**
 * The template's file in the first of `folders` that has it. A name may come from a visitor, so one that leads out of
 * the folder, or to the source of a view class, finds nothing.
 */
export function findTemplate(
  name: string,
  folders: readonly string[],
  extensions: readonly string[],
  exists: (file: string) => boolean,
): string | undefined {
  const spellings = new Set([name, name.normalize('NFC'), name.normalize('NFD')])
  const names = [...spellings].flatMap((spelling) => [spelling, ...extensions.map((extension) => spelling + extension)])
  for (const folder of folders) {
    const files = names.map((one) => (isInside(folder, one) ? path.normalize(one) : path.join(folder, one)))
    const file = files.find((one) => isInside(folder, one) && !VIEW_CLASS.test(one) && exists(one))
    if (file) return file
  }
  return undefined
}
