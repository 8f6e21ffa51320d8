import { rmSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { matches } from '../support/client.js'
import { generateApp, installed, writeFiles } from '../support/files.js'
import { treeMegabytes } from '../support/process-tree.js'
import { withServers } from '../support/server.js'
import { ACTIONS, appFiles, probeOf, resourceNames, sharedSource, WATCHED_ACTION } from './app.js'

// Lets a watcher finish its first scan, and a server whatever it put off until after its first answer.
const SETTLE_MS = 1000

/** Generates the app afresh, launches its dev server, and hands `work` the things that a developer does to it. */
export function withDevSession(framework, routes, options, work) {
  const resources = resourceNames(routes)
  const watched = resources[Math.floor(resources.length / 2)]
  const versions = { version: 0, sharedVersion: 0 }
  const watchedProbe = () => probeOf(watched, WATCHED_ACTION, versions)

  const folder = generateApp(`dev-${framework.name}-${routes}`, appFiles(framework, resources))
  // Some tools cache beside the nearest packages, which are outside the app.
  rmSync(installed('.cache'), { recursive: true, force: true })

  return withServers(async (startServer) => {
    const server = await startServer(folder, (port) => framework.launch(port, options))

    function writeAndWait(files, probe, onOtherAnswer) {
      const since = performance.now()
      writeFiles(folder, files)
      return server.waitFor(probe, since, onOtherAnswer)
    }

    async function save(versionName, changedFiles) {
      const stale = watchedProbe().expected
      const files = changedFiles(++versions[versionName])
      return writeAndWait(files, watchedProbe(), (answer) => {
        if (!matches(answer, stale)) session.failedRequests++
      })
    }

    const session = {
      launchTime: await server.waitFor(watchedProbe()),
      /** Answers during saves that were neither the old one nor the new. */
      failedRequests: 0,
      megabytes: () => treeMegabytes(server.id),

      /** Checks each kind of action, on controllers from the first to the last, then leaves the server alone. */
      async settle() {
        for (const [index, action] of ACTIONS.entries()) {
          const resource = resources[Math.round((index * (resources.length - 1)) / (ACTIONS.length - 1))]
          await server.check(probeOf(resource, action))
        }
        await sleep(SETTLE_MS)
      },

      /** Waits out a second reload that one change may have caused, so that the next change is not charged for it. */
      async rest(milliseconds) {
        await sleep(milliseconds)
        await server.waitFor(watchedProbe(), performance.now())
      },

      saveController: () => save('version', (version) => framework.controllerFiles(watched, version, [WATCHED_ACTION])),
      saveModule: () => save('sharedVersion', (version) => ({ [framework.sharedPath]: sharedSource(version) })),

      async addController() {
        const resource = `item${resources.length}`
        const probe = probeOf(resource, WATCHED_ACTION, { sharedVersion: versions.sharedVersion })
        // Outside the timing, since Next takes seconds to compile its first 404 page.
        await server.check({ ...probe, expected: { status: 404 } })
        resources.push(resource)
        const files = {
          ...framework.controllerFiles(resource, 0, [WATCHED_ACTION]),
          ...framework.routeFiles?.(resources),
        }
        return writeAndWait(files, probe)
      },
    }
    return work(session)
  })
}
