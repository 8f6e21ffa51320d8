import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { generateApp, generatedFolder, installed } from '../support/files.js'
import { treeMegabytes } from '../support/process-tree.js'
import { withServers } from '../support/server.js'
import { appFiles, controllersOf, probeOf, WATCHED_ACTION, watchedOf } from './app.js'

/** Lets a watcher finish its first scan, and a server whatever it put off, such as writing its cache. */
export const SETTLE_MS = 1200

// Not beside the apps: tools put sockets in these, and a socket's path must be short.
const homes = mkdtempSync(join(tmpdir(), 'bench-'))
process.on('exit', () => rmSync(homes, { recursive: true, force: true, maxRetries: 3 }))

/** Generates the app afresh, and launches it twice: with no cache anywhere, and with what that launch left. */
export async function launchColdAndWarm(entry) {
  const { framework, routes } = entry
  generateApp(appName(entry), appFiles(framework, controllersOf(routes)))
  // Tools also cache in the home and temporary folders, and beside the nearest packages.
  for (const folder of [homeOf(entry), installed('.cache')]) rmSync(folder, { recursive: true, force: true })

  const cold = await withServers(async (startServer) => {
    const { server, time } = await launch(entry, startServer)
    await sleep(SETTLE_MS)
    return { coldLaunch: time, coldMegabytes: treeMegabytes(server.id) }
  })
  const { time } = await withServers((startServer) => launch(entry, startServer))
  return { ...cold, warmLaunch: time }
}

/** Launches the app as it was last left, and times it to its first right answer. */
export async function launch(entry, startServer) {
  const { framework, routes } = entry
  const folder = join(generatedFolder, appName(entry))
  const probe = framework.probe ?? probeOf(watchedOf(controllersOf(routes)).resource, WATCHED_ACTION)
  const server = await startServer(folder, framework.launch, { home: homeOf(entry) })
  return { folder, server, time: await server.waitFor(probe) }
}

const appName = ({ framework, routes }) => `dev-${framework.name}-${routes}`
const homeOf = (entry) => join(homes, appName(entry))
