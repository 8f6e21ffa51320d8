/** Whether a binding found its record. `false` is what `isValid(id) && find(id)` gives. */
export function isFound(record: unknown): boolean {
  return record !== undefined && record !== null && record !== false
}
