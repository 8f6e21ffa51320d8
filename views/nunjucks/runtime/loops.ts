import type { Dictionary } from '../../../support/values.js'
import { Frame } from './frame.js'
import { handled, run, type Steps } from './steps.js'

type Turn = (frame: Frame, item: unknown) => Steps

/** The rows that a loop with several names unpacks: an array's items, or an object's keys and values. */
export function entriesOf(items: object): unknown[] {
  if (Array.isArray(items)) return items
  const entries = []
  for (const key in items) entries.push([key, (items as Dictionary)[key]])
  return entries
}

export function* asyncEach(frame: Frame, items: unknown[], turn: Turn): Steps {
  const { length } = items
  let text = ''
  for (let index = 0; index < items.length; index++) {
    frame.setLoop(index, length)
    text += yield* turn(frame, items[index])
  }
  return text
}

/** The turns wait at the same time, so each has its own frame, which starts as a copy of the one before. */
export function* asyncAll(frame: Frame, items: unknown[], turn: Turn): Steps {
  const texts = []
  for (let index = 0; index < items.length; index++) {
    const own = new Frame(frame.parent, false, frame.owner)
    Object.assign(own.variables, frame.variables, { loop: undefined })
    own.setLoop(index, items.length)
    texts.push(handled(run(turn(own, items[index]))))
    frame = own
  }
  const isReady = texts.every((text) => typeof text === 'string')
  return (isReady ? texts : ((yield Promise.all(texts)) as string[])).join('')
}
