import fs from 'node:fs'
import path from 'node:path'
import ts from 'typescript'
import { PROJECT } from '../support/app.js'

/** Marks a place where completion is asked for. */
const CURSOR = '‸'

/** The files of one folder in cases/, as `{ name: text }`. */
export function readCases(folder) {
  const from = path.join(PROJECT, 'test/types/cases', folder)
  return Object.fromEntries(fs.readdirSync(from).map((name) => [name, fs.readFileSync(path.join(from, name), 'utf8')]))
}

/** The compiler as an editor runs it, on an app's files and under the strict settings that `wayfold init` writes. */
export class Editor {
  #texts = new Map()
  #versions = new Map()

  constructor(app, options = {}) {
    this.app = app
    const settings = {
      target: 'es2023',
      lib: ['es2023'],
      module: 'preserve',
      moduleResolution: 'bundler',
      types: ['node'],
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      // The source, so that these tests need no build of the declarations.
      paths: { wayfold: [path.join(PROJECT, 'index.ts')] },
      ...options,
    }
    const { options: compilerOptions } = ts.convertCompilerOptionsFromJson(settings, app.root)
    this.service = ts.createLanguageService({
      ...ts.sys,
      useCaseSensitiveFileNames: () => true,
      getCurrentDirectory: () => app.root,
      getCompilationSettings: () => compilerOptions,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getScriptFileNames: () => [...this.#texts.keys()],
      getScriptVersion: (file) => String(this.#versions.get(file) ?? 0),
      getScriptSnapshot: (file) => {
        const text = this.#texts.get(file) ?? ts.sys.readFile(file)
        return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text)
      },
    })
  }

  /** Takes `{ name: text }`. The texts stay in memory, like unsaved files. */
  open(files) {
    for (const [name, text] of Object.entries(files)) {
      const file = this.app.path(name)
      this.#texts.set(file, text)
      this.#versions.set(file, (this.#versions.get(file) ?? 0) + 1)
    }
  }

  /** The open files and all that they import. */
  fileNames() {
    return this.service
      .getProgram()
      .getSourceFiles()
      .map(({ fileName }) => fileName)
  }

  /** Each as 'line: message'. */
  errors(name) {
    const file = path.resolve(this.app.root, name)
    const found = [...this.service.getSyntacticDiagnostics(file), ...this.service.getSemanticDiagnostics(file)]
    return found.map(({ file, start, messageText }) => {
      const { line } = file.getLineAndCharacterOfPosition(start)
      return `${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`
    })
  }

  errorsIn(text) {
    this.open({ 'unsaved.ts': text })
    return this.errors('unsaved.ts')
  }

  /** The names offered at the cursor. */
  completions(text) {
    this.open({ 'unsaved.ts': text.replace(CURSOR, '') })
    const offered = this.service.getCompletionsAtPosition(this.app.path('unsaved.ts'), text.indexOf(CURSOR), {})
    return offered?.entries.map(({ name }) => name).sort() ?? []
  }
}
