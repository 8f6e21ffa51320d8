import path from 'node:path'
import { findRelatedPages, warnOfOpenPage } from '../../conventions/guards/open-pages.js'
import { warnOfRenderedPages } from '../../conventions/guards/rendered-pages.js'
import {
  findGuardLikeFiles,
  warnOfMiddlewareExport,
  warnOfUnreadFile,
  warnOfViewMiddleware,
} from '../../conventions/guards/unread-files.js'
import type { Problem } from '../../conventions/problems.js'
import { sourceFiles } from '../../conventions/scan/classes/class-files.js'
import { listFolder } from '../../conventions/scan/files.js'
import { withImportedFiles } from '../../conventions/scan/modules/imported-files.js'
import { warnOfLoadedAncestors } from '../../conventions/scan/classes/instance-middleware.js'
import { toList } from '../../support/values.js'
import { lineageOf } from './link/controllers.js'
import { collectProblems } from './project.js'
import type { AppSnapshot } from './snapshot.js'

/**
 * The warnings about guards that need more than the route table: the app's imports, or its controllers' classes.
 * `dev` looks for them in the background, so this imports only the controllers that a suspect page points to.
 */
export async function findGuardWarnings(snapshot: AppSnapshot): Promise<Problem[]> {
  return [...(await openPageWarnings(snapshot)), ...sourceWarnings(snapshot), ...ancestorWarnings(snapshot)]
}

async function openPageWarnings({ table, linker }: AppSnapshot): Promise<Problem[]> {
  const warnings: Problem[] = []
  for (const related of findRelatedPages(table)) {
    const owner = related.page.template!.controller
    // A page gets its own controller's class middleware anyway, so only the other layers can differ.
    if (owner === related.controller && warnOfOpenPage(table, related, () => []).length === 0) continue
    const controllers = owner ? [owner, related.controller] : [related.controller]
    const loaded = await collectProblems([], () => Promise.all(controllers.map((one) => linker.controller(one))))
    if (loaded) warnings.push(...warnOfOpenPage(table, related, (one) => linker.loaded(one)?.middleware ?? []))
  }
  return warnings
}

function sourceWarnings(snapshot: AppSnapshot): Problem[] {
  const { project, settings, table } = snapshot
  const { files } = project.scanner
  const isReported = (file: string): boolean =>
    table.problems.some((one) => one.code === 'near-miss-name' && one.file === file)
  const suspects = findGuardLikeFiles(table, files).filter((file) => !isReported(file))
  const needsImports = suspects.length > 0 || table.routes.some(({ kind }) => kind === 'page')
  const sources = withImportedFiles(needsImports ? entryFiles(snapshot) : [], files)
  const exportsIn = (list: string[], fix: string): Problem[] =>
    list.flatMap((file) => warnOfMiddlewareExport(file, files.peek(file), fix))
  const controllerFiles = table.catalog.controllers.map(({ file }) => file)
  return [
    ...suspects.filter((file) => !sources.has(file)).map((file) => warnOfUnreadFile(table, file, files.peek(file))),
    ...exportsIn(table.routesFiles, 'Put it in the default export: { middleware: [...] }.'),
    ...exportsIn(controllerFiles, 'Write "static middleware = [...]" in the class.'),
    ...viewClassFiles(snapshot).flatMap((file) => warnOfViewMiddleware(file, files.peek(file))),
    ...warnOfRenderedPages(table.routes, sources, settings.matchers.length > 0 ? settings.file : undefined),
  ]
}

/** The files that wayfold imports itself. */
function entryFiles(snapshot: AppSnapshot): string[] {
  const { project, settings, table } = snapshot
  const commands = sourceFiles(listFolder(path.join(project.root, 'commands')))
  const listed = [...table.context.middlewareFiles.values(), ...commands].map(({ real }) => real)
  const controllers = table.catalog.controllers.map(({ file }) => file)
  return [...toList(settings.file), ...table.routesFiles, ...controllers, ...listed, ...viewClassFiles(snapshot)]
}

function viewClassFiles({ project, table }: AppSnapshot): string[] {
  return table.blocks
    .flatMap(({ viewsFolder }) => (viewsFolder ? sourceFiles(project.scanner.files.list(viewsFolder)) : []))
    .filter(({ name }) => name.includes('.view.'))
    .map(({ real }) => real)
}

function ancestorWarnings({ table, linker }: AppSnapshot): Problem[] {
  return table.catalog.controllers.flatMap((controller) => {
    const Class = linker.loaded(controller)?.Class
    // The scan reports what it can find in the source, at a better line.
    if (!Class || controller.problems.some(({ code }) => code === 'unread-guard')) return []
    return warnOfLoadedAncestors(lineageOf(Class).slice(0, -1), { file: controller.file, keys: [] })
  })
}
