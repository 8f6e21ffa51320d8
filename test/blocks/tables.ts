import { Scanner } from '../../conventions/scan/scanner.js'
import { buildTable } from '../../conventions/table/table.js'
import { TestApp } from '../support/app.js'

/** Gives a function that builds the table of a routes.ts with this default export, with no server. */
export function tableBuilder(t) {
  const { root } = new TestApp(t, { 'routes.ts': 'export default {}' })
  const scanner = new Scanner()
  const settings = { root, templateExtensions: ['.njk'], bindingNames: [], serviceNames: [], conditionNames: [] }
  return (value) =>
    buildTable(scanner, settings, { definition: async () => ({ value }), importedClasses: async () => new Map() })
}
