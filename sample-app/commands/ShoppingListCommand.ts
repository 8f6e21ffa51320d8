import type { Io } from 'wayfold'
import { findRecipe, listRecipes } from '../lib/recipes'
import { shoppingList } from '../lib/shopping'

interface Options {
  /** Scale every recipe to this many people. @short s @minimum 1 */
  serves?: number
}

// wayfold run shopping-list pancakes,apple-crumble --serves 2
export default class ShoppingListCommand {
  /** Print what to buy for some recipes. */
  index(io: Io, slugs: string[], options: Options = {}): string | number {
    const unknown = slugs.find((slug) => !findRecipe(slug))
    if (unknown !== undefined) {
      const known = listRecipes().map(({ slug }) => slug)
      io.err(`There is no recipe "${unknown}". Choose from: ${known.join(', ')}\n`)
      return 1
    }
    const recipes = slugs.flatMap((slug) => findRecipe(slug) ?? [])
    const items = shoppingList(recipes, options.serves)
    return items.map((item) => `[ ] ${item}`).join('\n')
  }
}
