import { distinct, formatProblem, isFatal, summarize } from '../conventions/problems.js'
import { findProblems, loadSite, sorted } from '../server/app/check.js'
import { writeEditorTypes } from '../server/app/editor-types/write.js'
import { collectProblems, type Project } from '../server/app/project.js'
import { count } from '../support/values.js'
import { readCommands } from './commands/catalog.js'
import { print } from './output.js'

export async function check(project: Project): Promise<number> {
  const site = await loadSite(project)
  const found = await findProblems(site)
  const commands = readCommands(project, Object.keys(site.settings.bindings), found)
  for (const { file, problems } of commands) {
    found.push(...problems)
    await collectProblems(found, () => project.import(file))
  }
  writeEditorTypes(site)
  const problems = sorted(distinct(found))
  const checked = [
    count(site.table.routes.length, 'route'),
    ...(commands.length > 0 ? [count(commands.length, 'command')] : []),
  ]
  print([
    ...problems.map((one) => `${formatProblem(project.root, one)}\n`),
    `${checked.join(', ')}: ${summarize(problems)}`,
  ])
  return problems.some(isFatal) ? 1 : 0
}
