// Checks the types and writes dist/types/, as `tsc --emitDeclarationOnly` would, but without disturbing running tests.
import path from 'node:path'
import ts from 'typescript'
import { syncFolder } from './sync-folder.js'

function fail(diagnostics) {
  console.error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})))
  process.exit(1)
}

const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (diagnostic) => fail([diagnostic]) }
const config = ts.getParsedCommandLineOfConfigFile(path.resolve('tsconfig.json'), { emitDeclarationOnly: true }, host)
const program = ts.createProgram(config.fileNames, config.options)
const files = new Map()
const emitted = program.emit(undefined, (file, text) => files.set(path.resolve(file), text))
const diagnostics = [...config.errors, ...ts.getPreEmitDiagnostics(program), ...emitted.diagnostics]
if (diagnostics.length > 0) fail(diagnostics)
syncFolder(path.resolve(config.options.outDir), files)
