import { availableParallelism, cpus, platform } from 'node:os'
import { installPeers } from './support/install.js'
import { NODE_24, runAgainOn } from './support/nodes.js'
import { readOptions } from './support/options.js'
import { reportFailure } from './support/report.js'

const options = readOptions(process.argv.slice(2))
installPeers()

// Some parts measure in this process, and the others start the Node that runs it.
if (NODE_24.isRunning()) await runParts()
else process.exitCode = await runAgainOn(NODE_24)

async function runParts() {
  console.log('# Benchmark\n')
  console.log(`Node ${process.version} on ${platform()}, ${availableParallelism()} cores of ${cpus()[0]?.model}.`)

  for (const part of options.parts) {
    const started = performance.now()
    // Imported only now, since a part may need the packages that were installed above.
    const { run } = await import(`./${part}/run.js`)
    console.log(`\n## ${part}`)
    await run(options).catch((error) => reportFailure(part, error))
    console.error(`${part} took ${Math.round((performance.now() - started) / 1000)} s`)
  }
}
