import fs from 'node:fs'
import path from 'node:path'

/**
 * Makes `folder` hold just `files`, a Map from path to text, and the subfolder `keep`. Running tests may be reading
 * the folder, so it is never emptied, and a file is replaced in one step and only if it differs.
 */
export function syncFolder(folder, files, { keep } = {}) {
  for (const [file, text] of files) {
    if (fs.existsSync(file) && fs.readFileSync(file, 'utf8') === text) continue
    const draft = `${file}.${process.pid}.tmp`
    fs.mkdirSync(path.dirname(file), { recursive: true })
    fs.writeFileSync(draft, text)
    fs.renameSync(draft, file)
  }
  for (const name of fs.readdirSync(folder, { recursive: true })) {
    const entry = path.join(folder, name)
    const isWanted = [...files.keys()].some((file) => file === entry || file.startsWith(entry + path.sep))
    const isDraft = name.endsWith('.tmp')
    if (!isWanted && !isDraft && name.split(path.sep)[0] !== keep) fs.rmSync(entry, { recursive: true, force: true })
  }
}
