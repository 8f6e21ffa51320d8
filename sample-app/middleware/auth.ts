import { defineMiddleware } from 'wayfold'

export default defineMiddleware({
  // Returning nothing lets the request go on.
  before(ctx) {
    if (!ctx.state.isAdmin) return ctx.redirect(ctx.url('login'))
  },
})
