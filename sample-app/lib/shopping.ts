import type { Recipe } from './recipes'

/** All that some recipes need, with the amounts of equal ingredients added up. */
export function shoppingList(recipes: Recipe[], serves?: number): string[] {
  const totals = new Map<string, number>()
  for (const recipe of recipes) {
    const scale = (serves ?? recipe.serves) / recipe.serves
    for (const line of recipe.ingredients) {
      const [, amount = '0', item = line] = /^(\d+(?:\.\d+)?) (.+)$/.exec(line) ?? []
      totals.set(item, (totals.get(item) ?? 0) + Number(amount) * scale)
    }
  }
  return [...totals].map(([item, total]) => (total > 0 ? `${Number(total.toFixed(2))} ${item}` : item))
}
