import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { matches } from '../support/client.js'
import { writeFiles } from '../support/files.js'
import { treeMegabytes } from '../support/process-tree.js'
import { ACTIONS, controllersOf, probeOf, sharedSource, WATCHED_ACTION, watchedOf } from './app.js'

/** The things that a developer does to a running dev server. Each change gives the milliseconds until it is served. */
export function devSession({ framework, routes }, folder, server) {
  const controllers = controllersOf(routes)
  const watched = watchedOf(controllers)
  let sharedVersion = 0

  const actionOf = ({ actions }) => actions.find(({ name }) => name === WATCHED_ACTION.name)
  const probeFor = (controller) => probeOf(controller.resource, actionOf(controller), sharedVersion)
  const filesOf = (controller) => ({
    [framework.sharedPath]: sharedSource(sharedVersion),
    ...(controllers.includes(controller) && framework.controllerFiles(controller)),
    ...framework.routeFiles?.(controllers),
  })

  /** Touches only the files that `edit` makes different, so a framework pays for a list of routes only if it has one. */
  async function change(controller, edit, onOtherAnswer) {
    // The connection may have closed while the others had their turns.
    await server.waitFor(probeFor(watched), performance.now())
    const before = filesOf(controller)
    edit()
    const after = filesOf(controller)
    const written = Object.fromEntries(Object.entries(after).filter(([path, text]) => text !== before[path]))
    const removed = Object.keys(before).filter((path) => !(path in after))

    const since = performance.now()
    writeFiles(folder, written)
    for (const path of removed) rmSync(join(folder, path))
    return server.waitFor(probeFor(controller), since, onOtherAnswer)
  }

  function save(edit) {
    const stale = probeFor(watched).expected
    return change(watched, edit, (answer) => {
      if (!matches(answer, stale)) session.failedRequests++
    })
  }

  // This also keeps out of the timing the seconds in which Next compiles its first 404 page.
  const checkMissing = (resource, action) => server.check({ ...probeOf(resource, action), expected: { status: 404 } })

  const session = {
    /** Answers during saves that were neither the old one nor the new. */
    failedRequests: 0,
    megabytes: () => treeMegabytes(server.id),

    /** Checks each kind of action, on controllers from the first to the last. */
    async checkActions() {
      for (const [index, action] of ACTIONS.entries()) {
        const { resource } = controllers[Math.round((index * (controllers.length - 1)) / (ACTIONS.length - 1))]
        await server.check(probeOf(resource, action))
      }
    },

    /** Waits out a second reload that one change may have caused, so that the next change is not charged for it. */
    async rest(milliseconds) {
      await sleep(milliseconds)
      await server.waitFor(probeFor(watched), performance.now())
    },

    saveController: () => save(() => actionOf(watched).version++),
    saveModule: () => save(() => sharedVersion++),

    async addController() {
      const controller = { resource: `item${controllers.length}`, actions: [{ ...WATCHED_ACTION }] }
      await checkMissing(controller.resource, WATCHED_ACTION)
      return change(controller, () => controllers.push(controller))
    },

    /** An action gains a path parameter, or loses it again, so its URL changes. */
    async changeSignature() {
      const [controller] = controllers
      const action = actionOf(controller)
      await checkMissing(controller.resource, { ...action, takesId: !action.takesId })
      return change(controller, () => (action.takesId = !action.takesId))
    },
  }
  return session
}
