import { listRecipes, type Recipe } from '../lib/recipes'

export default class HomeController {
  // GET / renders views/home/index.njk with this data.
  index(): { newest: Recipe[] } {
    return { newest: listRecipes().slice(0, 4) }
  }
}
