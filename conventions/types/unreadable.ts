/** A type that the reader cannot turn into a schema. The message says which part, and why. */
export class UnreadableType extends Error {}
