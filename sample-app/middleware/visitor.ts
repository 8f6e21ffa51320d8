import { defineMiddleware } from 'wayfold'

export default defineMiddleware({
  // Templates see ctx.state as `state`.
  before(ctx) {
    // A URL that cannot be decoded gets no session.
    ctx.state.isAdmin = ctx.request.session?.isAdmin === true
  },
})
