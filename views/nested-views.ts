import { randomInt } from 'node:crypto'
import { getOrMake, show, type Dictionary } from '../support/values.js'
import type { TemplateLocation } from './template-error.js'

export interface NestedView {
  name: string
  data: Dictionary
  /** Of the `view()` call, if it is in a Nunjucks template. */
  location?: TemplateLocation
}

/** A view that prints itself twice doubles at each level, and would fill the memory long before it is too deep. */
const MAX_VIEWS = 50_000
const INDEX_DIGITS = String(MAX_VIEWS).length

/**
 * Lets a template of any engine print a view that renders asynchronously. The template prints a marker, and the markers
 * that reach the output are replaced afterwards, so a view that is never printed loads nothing.
 */
export class NestedViews {
  readonly #views: NestedView[] = []
  // Digits pass through every kind of escaping unchanged. Random ones cannot be forged in a visitor's text.
  readonly #marker = [0, 1].map(() => randomInt(1e13, 1e14)).join('')

  add(view: NestedView): string {
    const index = this.#views.length
    if (index === MAX_VIEWS)
      throw new Error(`This page has over ${MAX_VIEWS} nested views, at ${show(view.name)}. Does it print itself?`)
    this.#views.push(view)
    return this.#marker + String(index).padStart(INDEX_DIGITS, '0')
  }

  async fill(text: string, render: (view: NestedView) => Promise<string>): Promise<string> {
    const [first, ...marked] = text.split(this.#marker)
    const rendered = new Map<number, Promise<string>>()
    const pieces = marked.map(async (piece) => {
      const index = Number(piece.slice(0, INDEX_DIGITS))
      const view = this.#views[index]
      if (!view) throw new Error('A filter cut into a nested view. Print view() as it is, and filter inside the view.')
      return (await getOrMake(rendered, index, () => render(view))) + piece.slice(INDEX_DIGITS)
    })
    return first + (await Promise.all(pieces)).join('')
  }
}
