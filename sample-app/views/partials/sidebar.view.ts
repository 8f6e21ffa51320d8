import { COURSES, listRecipes, type Course, type Recipe } from '../../lib/recipes'

interface Sidebar {
  courses: { name: Course; count: number }[]
  quick: Recipe[]
}

// Gives sidebar.njk its data wherever it is shown, so that no controller has to.
export default class SidebarView {
  data(): Sidebar {
    const byTime = listRecipes().sort((a, b) => a.minutes - b.minutes)
    return {
      courses: COURSES.map((name) => ({ name, count: listRecipes({ course: name }).length })),
      quick: byTime.slice(0, 3),
    }
  }
}
