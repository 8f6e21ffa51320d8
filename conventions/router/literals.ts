interface Link<T> {
  text: string
  value: T
  next: Link<T> | undefined
}

/** Few enough that comparing with each is quicker than hashing. */
const FEW = 6

function hashOf(text: string): number {
  let hash = 0
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) & 0xfffffff
  return hash
}

/**
 * A string-keyed map for URL segments. It is faster than `Map`, which leaves optimized code to hash each new string,
 * and a request's segments are always new strings.
 */
export class Literals<T> {
  readonly values: T[] = []
  #first: Link<T> | undefined = undefined
  #byHash: Map<number, Link<T>> | undefined = undefined

  get(text: string): T | undefined {
    let link = this.#byHash ? this.#byHash.get(hashOf(text)) : this.#first
    while (link && (link.text.length !== text.length || link.text !== text)) link = link.next
    return link?.value
  }

  add(text: string, value: T): T {
    if (this.values.push(value) === FEW + 1) {
      this.#byHash = new Map()
      for (let link = this.#first; link; link = link.next) this.#link(link.text, link.value)
    }
    this.#link(text, value)
    return value
  }

  /** A copy, with each value as `change` returns it. */
  map(change: (value: T, text: string) => T): Literals<T> {
    const copy = new Literals<T>()
    for (const first of this.#byHash?.values() ?? [this.#first]) {
      for (let link = first; link; link = link.next) copy.add(link.text, change(link.value, link.text))
    }
    return copy
  }

  #link(text: string, value: T): void {
    if (this.#byHash) this.#byHash.set(hashOf(text), { text, value, next: this.#byHash.get(hashOf(text)) })
    else this.#first = { text, value, next: this.#first }
  }
}
