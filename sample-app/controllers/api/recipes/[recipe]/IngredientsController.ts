import type { Recipe } from '../../../../lib/recipes'
import { shoppingList } from '../../../../lib/shopping'

interface Portions {
  /**
   * Scales the amounts to this many people.
   * @minimum 1
   * @maximum 100
   */
  serves?: number
}

// GET /recipes/pancakes/ingredients. The folder [recipe] is a parameter, which an action takes by its name.
export default class IngredientsController {
  /** List the ingredients of one recipe. */
  index(recipe: Recipe, query: Portions): string[] {
    return shoppingList([recipe], query.serves)
  }
}
