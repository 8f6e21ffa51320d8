import { listRecipes, type Recipe, type Search } from '../lib/recipes'

export default class RecipesController {
  // GET /recipes?course=main. The query is checked against its type first.
  index(query: Search): { recipes: Recipe[]; search: Search } {
    return { recipes: listRecipes(query), search: query }
  }

  // GET /recipes/pancakes. The binding in wayfold.config.ts looks the recipe up.
  get(recipe: Recipe): { recipe: Recipe } {
    return { recipe }
  }
}
