import type { Context, Result } from 'wayfold'
import { isAdminPassword } from '../lib/secrets'

// routes.ts moves these actions from /session/... to /login and /logout.
export default class SessionController {
  // This and postLogin are twins: both own views/session/login.njk.
  login(): void {}

  async postLogin(ctx: Context, body: { password: string }): Promise<Result | { isWrong: true }> {
    if (!isAdminPassword(body.password)) {
      ctx.status(403)
      return { isWrong: true }
    }
    // A new id, so that one which was known before signing in is worth nothing after.
    await ctx.request.session.regenerate()
    ctx.request.session.isAdmin = true
    return ctx.redirect(ctx.url('admin.recipes.index'))
  }

  async postLogout(ctx: Context): Promise<Result> {
    await ctx.request.session.destroy()
    return ctx.redirect('/')
  }
}
