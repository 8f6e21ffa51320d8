// Runs each command line in one process, and prints what came of them all.
const RUN_MANY = `
  import { runCommand } from 'wayfold'
  const results = []
  for (const argv of JSON.parse(process.argv[2])) {
    const result = { out: '', err: '' }
    const io = { out: (text) => (result.out += text), err: (text) => (result.err += text) }
    result.code = await runCommand(argv, { io })
    results.push(result)
  }
  console.log(JSON.stringify(results))`

/** Gives a map from each line to its `{ code, out, err }`. Words are split at spaces. */
export async function runAll(app, lines, options) {
  app.write({ 'run-many.mjs': RUN_MANY })
  const argvs = lines.map((line) => (line === '' ? [] : line.split(' ')))
  const { code, out, output } = await app.node(['run-many.mjs', JSON.stringify(argvs)], options)
  if (code !== 0) throw new Error(`The runner ended with ${code}:\n${output}`)
  return new Map(JSON.parse(out).map((result, index) => [lines[index], result]))
}
