import { defineMiddleware } from 'wayfold'

export default defineMiddleware({
  // Templates see ctx.state as `state`.
  before(ctx) {
    // The plugin gives no session to a target that is not a path, as in `OPTIONS *`.
    ctx.state.isAdmin = ctx.request.session?.isAdmin === true
  },
})
