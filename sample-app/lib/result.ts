import type { Context } from 'wayfold'

/** What ctx.redirect(), ctx.json() and the like give, for writing an action's return type. */
export type Result = ReturnType<Context['redirect']>
