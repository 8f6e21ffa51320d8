import { problem, sourceProblem, warning, type Problem } from '../../conventions/problems.js'
import { relativeName } from '../../support/paths.js'
import { SourceError } from '../../support/text.js'
import { messageOf } from '../../support/values.js'
import { TemplateError, type TemplateLocation } from '../../views/template-error.js'
import { appFrames } from './modules/errors.js'
import type { AppSnapshot } from './snapshot.js'

/**
 * Compiles the app's templates and all that they name, so that `start` never reads them again. One that was found only
 * through a name may never be rendered, so its error is a warning.
 */
export async function compileTemplates(snapshot: AppSnapshot): Promise<{ problems: Problem[]; viewClasses: string[] }> {
  const { project, settings, table } = snapshot
  const listed = new Set(table.catalog.templates.map(({ file }) => file))
  const routed = table.routes.flatMap(({ block, template }) => (template ? [{ ...template, block }] : []))
  const problems: Problem[] = []
  const viewClasses = new Set<string>()
  for (const { file, block, problems: known } of [...table.catalog.templates, ...table.catalog.named, ...routed]) {
    if (known.length > 0) continue
    try {
      const views = snapshot.viewsOf(block)
      const view = views.at(file)
      if (view.classFile && listed.has(file)) viewClasses.add(view.classFile)
      for (const error of await views.preload(view)) {
        const found = templateProblem(project.root, error)
        if (!listed.has(error.file)) problems.push(warning('broken-template', found, found.message, found.fix))
        else if (error.file === file) problems.push(found)
      }
    } catch (error) {
      const location = { file: settings.file ?? file, keys: ['nunjucks'] }
      const message = `Setting up Nunjucks threw: ${messageOf(error)}`
      problems.push(problem('load-failed', location, message, 'Correct "nunjucks" in the config.'))
    }
  }
  return { problems, viewClasses: [...viewClasses] }
}

export function templateProblem(root: string, error: SourceError): Problem {
  const found = sourceProblem(error)
  if (!(error instanceof TemplateError)) return found
  const { file, line } = locationInFile(error)
  const stack = templateStack(root, error).map((entry) => `  in ${entry}`)
  return { ...found, file, line, message: [found.message, ...stack].join('\n') }
}

/** Source that is given to `renderString` has no file to show, so the template that led to it is shown. */
export function locationInFile(error: TemplateError): TemplateLocation {
  return [error, ...error.chain].find(({ file }) => file) ?? error
}

/** Innermost first: the app's code that threw, if any, then the template and the chain of includes that led to it. */
export function templateStack(root: string, error: TemplateError): string[] {
  const describe = (file: string, position: string, name?: string): string =>
    `${file ? relativeName(root, file) : '(string)'}:${position}${name ? `  ${name}` : ''}`
  return [
    ...appFrames(error.cause).map(({ file, line, name }) => describe(file, `${line}`, name)),
    ...[error, ...error.chain].map(({ file, line, column, via }: TemplateLocation) =>
      describe(file, `${line}:${column}`, via),
    ),
  ]
}
