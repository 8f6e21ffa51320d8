import type { Context, Result } from 'wayfold'
import { watchRecipes } from '../lib/recipes'

export default class NewsController {
  // GET /news is an event stream, because the action is a generator. The home page listens to it.
  async *index(ctx: Context): AsyncGenerator<Result | undefined> {
    const added = watchRecipes(ctx.signal)
    yield
    for await (const [recipe] of added) yield ctx.view('partials/card', { recipe })
  }
}
