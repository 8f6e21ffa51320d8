import type { Context, FieldError, Result } from 'wayfold'
import { addRecipe, COURSES, listRecipes, removeRecipe, type Course, type Recipe } from '../../lib/recipes'

// The type is the validation: the fields arrive checked, and converted from text.
interface RecipeForm {
  /** @minLength 3 @maxLength 60 */
  title: string
  /** @maxLength 140 */
  summary: string
  course: Course
  /** @minimum 1 @maximum 1440 */
  minutes: number
  /** @minimum 1 @maximum 24 */
  serves: number
  /** @minLength 3 */
  ingredients: string
  /** @minLength 3 */
  steps: string
}

interface FormPage {
  courses: Course[]
}

// The admin block in routes.ts guards every action here.
export default class RecipesController {
  // GET /admin/recipes
  index(): { recipes: Recipe[] } {
    return { recipes: listRecipes() }
  }

  // GET /admin/recipes/new
  new(): FormPage {
    return { courses: COURSES }
  }

  // POST /admin/recipes/new. It takes `errors`, so it also runs for a bad form, and can show that again.
  postNew(ctx: Context, body: RecipeForm, errors: FieldError[]): FormPage | Result {
    if (errors.length > 0) {
      ctx.status(422)
      return { courses: COURSES }
    }
    const { slug } = addRecipe({ ...body, ingredients: this.lines(body.ingredients), steps: this.lines(body.steps) })
    return ctx.redirect(ctx.url('recipes.get', { recipe: slug }))
  }

  // DELETE /admin/recipes/pancakes, which a form sends as a POST with ?_method=DELETE.
  delete(ctx: Context, recipe: Recipe): Result {
    removeRecipe(recipe)
    return ctx.redirect(ctx.url('admin.recipes.index'))
  }

  // A private method has no URL.
  private lines(text: string): string[] {
    const lines = text.split('\n').map((line) => line.trim())
    return lines.filter(Boolean)
  }
}
