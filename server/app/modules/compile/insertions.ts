export type Insertion = [offset: number, text: string]

/** No insertion holds a line end, so that every line keeps its number. */
export function insertAll(text: string, insertions: Insertion[]): string {
  let result = ''
  let copied = 0
  for (const [offset, inserted] of insertions.toSorted(([a], [b]) => a - b)) {
    result += text.slice(copied, offset) + inserted
    copied = offset
  }
  return result + text.slice(copied)
}
