import { median } from '../support/statistics.js'
import { withDevSession } from './session.js'

// Longer than the 50 ms in which watchers fold changes into one. People do not save faster than this.
const REST_MS = 150
const MOST_SAMPLES = 15
const BUDGET_MS = 2000

const GROWTH_SAVES = 200
const GROWTH_REST_MS = 10

/** One framework's figures at one size. The last launch is the one that stays up to be edited. */
export async function measureDev(framework, routes, options, { withGrowth = false } = {}) {
  console.error(`dev: ${framework.name}, ${routes} routes`)
  const rounds = options.rounds ?? 3
  const launches = []
  while (launches.length < rounds - 1) {
    launches.push(await withDevSession(framework, routes, options, (session) => session.launchTime))
  }
  return withDevSession(framework, routes, options, async (session) => {
    await session.settle()
    return {
      launch: median([...launches, session.launchTime]),
      // Before any save, since a quick server gets more saves than a slow one.
      megabytes: session.megabytes(),
      controllerSave: await timeChange(session, session.saveController, rounds),
      moduleSave: await timeChange(session, session.saveModule, rounds),
      newController: await timeChange(session, session.addController, rounds),
      growth: withGrowth ? await measureGrowth(session) : undefined,
      failedRequests: session.failedRequests,
    }
  })
}

/** The median time of a change: at least `rounds` samples, and more from a server that is quick enough. */
async function timeChange(session, change, rounds) {
  const times = []
  const deadline = performance.now() + BUDGET_MS
  while (times.length < rounds || (times.length < MOST_SAMPLES && performance.now() < deadline)) {
    times.push(await change())
    await session.rest(REST_MS)
  }
  return median(times)
}

/** Megabytes more per 100 saves, half of them to the controller and half to the module. */
async function measureGrowth(session) {
  const before = session.megabytes()
  for (let save = 0; save < GROWTH_SAVES; save++) {
    await (save % 2 === 0 ? session.saveController() : session.saveModule())
    await session.rest(GROWTH_REST_MS)
  }
  return ((session.megabytes() - before) * 100) / GROWTH_SAVES
}
