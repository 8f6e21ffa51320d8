import { matchesName } from '../../conventions/names.js'
import type { AppEvent, Listener, Listeners } from '../api/events.js'
import { logError } from '../loggers.js'

export const EVENT_NAMES = [
  'app.ready',
  'app.reload',
  'app.close',
  'request.matched',
  'request.missed',
  'request.failed',
] as const

/** Tells the config's listeners. Each event's list is worked out once, so an event with none costs one check. */
export class Events {
  readonly listeners: Record<AppEvent['name'], Listener[] | undefined>

  constructor(on: Listeners) {
    const listening = (name: string): Listener[] | undefined => {
      const found = Object.entries(on as Record<string, Listener>).filter(([pattern]) => matchesName(pattern, name))
      return found.length > 0 ? found.map(([, listener]) => listener) : undefined
    }
    this.listeners = Object.fromEntries(EVENT_NAMES.map((name) => [name, listening(name)])) as Events['listeners']
  }

  /** A listener that fails is logged, and changes nothing else. */
  async emit(event: AppEvent): Promise<void> {
    const tell = async (listener: Listener): Promise<void> => {
      try {
        await listener(event)
      } catch (error) {
        const { log } = event.ctx ?? event.app
        logError(log, error, `A listener for ${event.name} failed`)
      }
    }
    await Promise.all((this.listeners[event.name] ?? []).map(tell))
  }
}
