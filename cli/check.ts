import { distinct, formatProblem, isFatal, summarize } from '../conventions/problems.js'
import { findProblems, loadSnapshot, sorted } from '../server/app/check.js'
import { configuredTypes } from '../server/app/config/settings.js'
import { warnOfConstructor } from '../server/app/constructor-warnings.js'
import { writeEditorTypes } from '../server/app/editor-types/write.js'
import { collectProblems, type Project } from '../server/app/project.js'
import { TemplateChecks } from '../server/app/template-checks/checks.js'
import { applyWarningRules } from '../server/app/warnings.js'
import { printable } from '../support/terminal.js'
import { count } from '../support/values.js'
import { readCommands } from './commands/catalog.js'
import { print } from './output.js'

export async function check(project: Project): Promise<number> {
  const snapshot = await loadSnapshot(project)
  const found = await findProblems(snapshot)
  const commands = readCommands(project, configuredTypes(snapshot.settings), found)
  for (const { file, problems } of commands) {
    found.push(...problems, ...warnOfConstructor(snapshot, file))
    await collectProblems(found, () => project.import(file))
  }
  await writeEditorTypes(snapshot)
  const templates = new TemplateChecks(snapshot)
  found.push(...(await templates.names()))
  const fields = await templates.fields()
  found.push(...fields.warnings)
  const problems = sorted(applyWarningRules(snapshot, distinct(found)))
  const checked = [
    count(snapshot.table.routes.length, 'route'),
    ...(commands.length > 0 ? [count(commands.length, 'command')] : []),
  ]
  print([
    ...problems.map((one) => `${formatProblem(project.root, one)}\n`),
    ...(fields.skipped ? [printable(`Template fields were not checked: ${fields.skipped}`)] : []),
    `${checked.join(', ')}: ${summarize(problems)}`,
  ])
  return problems.some(isFatal) ? 1 : 0
}
