import { HttpError } from 'wayfold'
import { findRecipe } from '../../lib/recipes'
import { shoppingList } from '../../lib/shopping'

interface Menu {
  /** The slugs of the recipes to cook. */
  recipes: string[]
  /**
   * Scales every recipe to this many people.
   * @minimum 1
   * @maximum 100
   */
  serves?: number
}

interface ShoppingList {
  items: string[]
}

export default class ShoppingListController {
  /** Add up the ingredients of some recipes. */
  post(body: Menu): ShoppingList {
    const recipes = body.recipes.map((slug) => {
      const recipe = findRecipe(slug)
      if (!recipe) throw new HttpError(404, `There is no recipe "${slug}".`)
      return recipe
    })
    return { items: shoppingList(recipes, body.serves) }
  }
}
