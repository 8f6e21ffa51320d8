import { EventEmitter, on } from 'node:events'
import { SEED } from './seed'

export type Course = 'breakfast' | 'main' | 'side' | 'dessert'
export const COURSES: Course[] = ['breakfast', 'main', 'side', 'dessert']

export interface RecipeSummary {
  /** Names the recipe in URLs. */
  slug: string
  title: string
  summary: string
  course: Course
  minutes: number
}

export interface Recipe extends RecipeSummary {
  serves: number
  ingredients: string[]
  steps: string[]
}

export interface Search {
  /**
   * A word of the title or of an ingredient.
   * @maxLength 80
   */
  q?: string
  course?: Course
}

// Stands in for a database. In `dev` it outlives a save of any file but this one and those that it imports.
const recipes = new Map(SEED.map((recipe) => [recipe.slug, recipe]))
// Every open home page listens, so there is no telling how many listeners are too many.
const events = new EventEmitter().setMaxListeners(0)

/** Newest first. */
export function listRecipes({ q = '', course }: Search = {}): Recipe[] {
  const word = q.trim().toLowerCase()
  return [...recipes.values()]
    .filter((recipe) => !course || recipe.course === course)
    .filter(({ title, ingredients }) => [title, ...ingredients].some((text) => text.toLowerCase().includes(word)))
    .reverse()
}

export function findRecipe(slug: string): Recipe | undefined {
  return recipes.get(slug)
}

export function addRecipe(fields: Omit<Recipe, 'slug'>): Recipe {
  const recipe = { ...fields, slug: freeSlug(fields.title) }
  recipes.set(recipe.slug, recipe)
  events.emit('added', recipe)
  return recipe
}

/** Each recipe that is added from now on, until the signal aborts. */
export function watchRecipes(signal: AbortSignal): AsyncIterable<Recipe[]> {
  return on(events, 'added', { signal })
}

export function removeRecipe({ slug }: Recipe): void {
  recipes.delete(slug)
}

function freeSlug(title: string): string {
  const words = title.toLowerCase().match(/[\p{L}\d]+/gu) ?? ['recipe']
  const wanted = words.join('-')
  let slug = wanted
  // The list has /recipes/index.
  for (let copy = 2; recipes.has(slug) || slug === 'index'; copy++) slug = `${wanted}-${copy}`
  return slug
}
