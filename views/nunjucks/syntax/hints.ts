interface Habit {
  before?: RegExp
  rest: RegExp
  hint: string
}

/** What people carry over from JavaScript, Twig and Jinja. */
const HABITS: Habit[] = [
  { rest: /^&&/, hint: 'Write "and" for "&&".' },
  { before: /\|$/, rest: /^\|/, hint: 'Write "or" for "||".' },
  { rest: /^!(?!=)/, hint: 'Write "not" for "!".' },
  { rest: /^\?\?/, hint: 'Write "a | default(b)" for "a ?? b".' },
  { rest: /^\?\s/, hint: 'Write "b if a else c" for "a ? b : c".' },
  { before: /\belse\s+$/, rest: /^if\b/, hint: 'Write "elif" for "else if".' },
  {
    before: /\binclude\s.*$/,
    rest: /^with\b/,
    hint: 'An included file sees the variables around it: "set" them first.',
  },
  { before: /\bblock\s+\w+$/, rest: /^-\w/, hint: `A block's name cannot have "-" in it.` },
  { before: /\bendblock\s+$/, rest: /^\w/, hint: 'A name after "endblock" must be that of the block which it closes.' },
]

/** How to correct a syntax error, given its line's text on either side of it. */
export function hintAt(before: string, rest: string): string | undefined {
  return HABITS.find((habit) => habit.rest.test(rest) && (habit.before?.test(before) ?? true))?.hint
}
