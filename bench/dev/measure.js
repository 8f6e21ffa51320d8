import { setTimeout as sleep } from 'node:timers/promises'
import { reportFailure } from '../support/report.js'
import { withServers } from '../support/server.js'
import { interleave } from '../support/statistics.js'
import { launch, launchColdAndWarm, SETTLE_MS } from './launches.js'
import { devSession } from './session.js'

export const CHANGES = {
  saveController: 'save a controller',
  saveModule: 'save a module',
  addController: 'new controller',
  changeSignature: 'changed signature',
}

// Unless --rounds is given, a contender sits out the later rounds once it has used up its time.
const LAUNCH_ROUNDS = { least: 2, most: 5, budgetMs: 7500 }
const CHANGE_ROUNDS = { least: 2, most: 11, budgetMs: 1300 }

// Longer than the 50 ms in which watchers fold changes into one. People do not save faster than this.
const REST_MS = 150
const GROWTH_SAVES = 200
const GROWTH_REST_MS = 10

export const describeRounds = ({ rounds }) => {
  const range = ({ least, most }) => rounds ?? `${least} to ${most}`
  return `Medians of ${range(LAUNCH_ROUNDS)} interleaved rounds for a launch, and ${range(CHANGE_ROUNDS)} for a change.`
}

/**
 * Measures each `{ framework, routes, withGrowth }`, and gives for each its samples, in a list for each measure.
 * One that fails is reported, and keeps the samples that it has.
 */
export async function measureDev(entries, options) {
  const contenders = entries.map((entry) => ({ ...entry, samples: {}, hasFailed: false }))
  await takeTurns(contenders, LAUNCH_ROUNDS, options, 'launches', launchColdAndWarm)

  // All stay up together, idle between their turns, so that each round of a change is over in moments.
  const editable = contenders.filter(({ framework }) => framework.controllerFiles)
  await withServers(async (startServer) => {
    await eachOnce(editable, async (contender) => {
      const { folder, server } = await launch(contender, startServer)
      contender.session = devSession(contender, folder, server)
      await contender.session.checkActions()
    })
    await sleep(SETTLE_MS)
    // Before any save, since a quick server gets more saves than a slow one.
    await eachOnce(editable, ({ session }) => ({ warmMegabytes: session.megabytes() }))

    for (const [change, title] of Object.entries(CHANGES)) {
      await takeTurns(editable, CHANGE_ROUNDS, options, title, async ({ session }) => {
        const time = await session[change]()
        await session.rest(REST_MS)
        return { [change]: time }
      })
    }
    await eachOnce(editable, async ({ session, withGrowth }) => ({
      ...(withGrowth && { growth: await measureGrowth(session) }),
      failedRequests: session.failedRequests,
    }))
  })
  return contenders.map(({ samples }) => samples)
}

async function takeTurns(contenders, { least, most, budgetMs }, { rounds }, title, measure) {
  console.error(`dev server: ${title}`)
  const used = new Map(contenders.map((contender) => [contender, { turns: 0, milliseconds: 0 }]))
  await interleave(contenders, rounds ?? most, async (contender) => {
    const own = used.get(contender)
    if (own.turns++ >= (rounds ?? least) && own.milliseconds > budgetMs) return
    const started = performance.now()
    await record(contender, measure)
    own.milliseconds += performance.now() - started
  })
}

const eachOnce = (contenders, measure) => interleave(contenders, 1, (contender) => record(contender, measure))

async function record(contender, measure) {
  if (contender.hasFailed) return
  try {
    for (const [key, value] of Object.entries((await measure(contender)) ?? {})) {
      contender.samples[key] = [...(contender.samples[key] ?? []), value]
    }
  } catch (error) {
    contender.hasFailed = true
    reportFailure(`${contender.framework.title} at ${contender.routes} routes`, error)
  }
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
