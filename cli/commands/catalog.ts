import path from 'node:path'
import type { ConfiguredTypes } from '../../conventions/catalog/inputs.js'
import { kebab } from '../../conventions/names.js'
import { problem, type Problem } from '../../conventions/problems.js'
import { findClassFiles } from '../../conventions/scan/classes/class-files.js'
import type { Project } from '../../server/app/project.js'
import { relativeName } from '../../support/paths.js'
import { groupBy } from '../../support/values.js'
import { readCommandInputs, type CommandDefinition } from './definition.js'

/** The app's commands. With `only`, just the files that could define that command are read. Nothing is imported. */
export function readCommands(
  { root, scanner }: Project,
  types: ConfiguredTypes,
  problems: Problem[],
  only?: string,
): CommandDefinition[] {
  const listing = scanner.files.list(path.join(root, 'commands'))
  const listingProblems: Problem[] = [...listing.problems]
  const files = findClassFiles(root, listing, 'Command', listingProblems)
  if (only === undefined) problems.push(...listingProblems)

  const commands = files.flatMap(({ real: file, parts, problem: fileProblem }) => {
    const base = parts.join(':')
    if (only !== undefined && only !== base && only.replace(/:[^:]*$/, '') !== base) return []
    const scan = scanner.scan(file, 'Command')
    problems.push(...(fileProblem ? [fileProblem] : scan.problems))
    const { shape } = scan
    if (fileProblem || !shape || shape.abstract) return []
    return shape.methods.map((method): CommandDefinition => {
      const name = method.name === 'index' ? base : `${base}:${kebab(method.name)}`
      const group = { name: base, description: shape.description }
      return { name, group, file, exportName: shape.exportName, method, ...readCommandInputs(method, file, types) }
    })
  })
  reportDuplicates(root, commands)
  return commands.sort((a, b) => (a.name < b.name ? -1 : 1))
}

function reportDuplicates(root: string, commands: CommandDefinition[]): void {
  for (const sameName of groupBy(commands, ({ name }) => name).values()) {
    const [first, second] = sameName
    if (!first || !second) continue
    const [one, other] = sameName.map(({ file, method }) => `${method.name}() in ${relativeName(root, file)}`)
    const message = `${one} and ${other} are both the command "${first.name}".`
    const found = problem('duplicate-command', { file: second.file, line: second.method.line }, message, 'Rename one.')
    for (const command of sameName) command.problems.push(found)
  }
}
