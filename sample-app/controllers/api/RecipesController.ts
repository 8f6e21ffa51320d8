import { listRecipes, type Recipe, type RecipeSummary, type Search } from '../../lib/recipes'

// With no template, an action answers JSON. `wayfold openapi` describes it from these types and doc comments.
export default class RecipesController {
  /** List the recipes, newest first. */
  index(query: Search): RecipeSummary[] {
    return listRecipes(query).map(({ slug, title, summary, course, minutes }) => ({
      slug,
      title,
      summary,
      course,
      minutes,
    }))
  }

  /** Get one recipe, with its ingredients and steps. */
  get(recipe: Recipe): Recipe {
    return recipe
  }
}
