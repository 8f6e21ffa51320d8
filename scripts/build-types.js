// Checks the types and writes dist/types/, as `tsc --emitDeclarationOnly` would, but without disturbing running tests.
import fs from 'node:fs'
import path from 'node:path'
import ts from 'typescript'
import { syncFolder } from './sync-folder.js'

function fail(diagnostics) {
  console.error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})))
  process.exit(1)
}

/** Only the declarations that the package's exports lead to, since an app can import no others. */
function reachable(files) {
  const { exports } = JSON.parse(fs.readFileSync('package.json', 'utf8'))
  const found = new Set(Object.values(exports).flatMap(({ types }) => (types ? [path.resolve(types)] : [])))
  for (const file of found) {
    for (const { fileName } of ts.preProcessFile(files.get(file)).importedFiles) {
      if (fileName.startsWith('.')) found.add(path.resolve(path.dirname(file), fileName.replace(/\.js$/, '.d.ts')))
    }
  }
  return new Map([...found].map((file) => [file, files.get(file)]))
}

const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (diagnostic) => fail([diagnostic]) }
const config = ts.getParsedCommandLineOfConfigFile(path.resolve('tsconfig.json'), { emitDeclarationOnly: true }, host)
const program = ts.createProgram(config.fileNames, config.options)
const files = new Map()
const emitted = program.emit(undefined, (file, text) => files.set(path.resolve(file), text))
const diagnostics = [...config.errors, ...ts.getPreEmitDiagnostics(program), ...emitted.diagnostics]
if (diagnostics.length > 0) fail(diagnostics)
syncFolder(path.resolve(config.options.outDir), reachable(files))
