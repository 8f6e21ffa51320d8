import { warning, type Problem } from '../../conventions/problems.js'
import { sourceFiles } from '../../conventions/scan/classes/class-files.js'
import type { AppSnapshot } from './snapshot.js'

/** Finds the controllers, middleware classes and view classes that `new Class()` cannot build. */
export function findConstructorWarnings(snapshot: AppSnapshot): Problem[] {
  const { project, table } = snapshot
  const controllers = table.catalog.controllers.filter(({ actions }) => actions.length > 0)
  const viewClasses = table.blocks
    .flatMap(({ viewsFolder }) => (viewsFolder ? sourceFiles(project.scanner.files.list(viewsFolder)) : []))
    .filter(({ name }) => name.includes('.view.'))
  const ofMiddleware = [...table.context.middlewareFiles].flatMap(([name, { real }]) =>
    // The app may import the class and build it itself, so only one that is listed by name counts.
    warnOfConstructor(snapshot, real).filter(() => isListedByName(snapshot, name)),
  )
  const files = [...controllers.map(({ file }) => file), ...viewClasses.map(({ real }) => real)]
  return [...files.flatMap((file) => warnOfConstructor(snapshot, file)), ...ofMiddleware]
}

function isListedByName({ table, linker }: AppSnapshot, name: string): boolean {
  return table.routes.some((route) => linker.outline(route).layers.some((entry) => entry.name === name))
}

/** `file` holds a class that wayfold builds. */
export function warnOfConstructor({ project, settings }: AppSnapshot, file: string): Problem[] {
  const needy = settings.create ? undefined : project.scanner.scan(file, 'code').needyConstructor
  if (!needy) return []
  const { line, names, inheritedFrom } = needy
  const subject = inheritedFrom ? `The constructor that this class inherits from ${inheritedFrom}` : 'This constructor'
  const message = `${subject} needs ${names.map((name) => `"${name}"`).join(' and ')}, but the config has no "create", so it is called with no arguments.`
  const fix = 'Give its parameters defaults, add "create" to the config, or have the method take them as "services".'
  return [warning('constructor-arguments', { file, line }, message, fix)]
}
