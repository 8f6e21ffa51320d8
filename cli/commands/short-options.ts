import type { CommandOption } from './options.js'

function takesValue({ takes }: CommandOption): boolean {
  return takes !== 'nothing' && takes !== 'count'
}

/** Rewrites `-o=value` as `--out=value`, since commander would take the `=` as a part of the value. */
export function expandShortOptions(argv: string[], options: CommandOption[]): string[] {
  const words: string[] = []
  for (let index = 0; index < argv.length; index++) {
    const word = argv[index]!
    if (word === '--') return [...words, ...argv.slice(index)]
    const { option, end } = lastOptionIn(word, options)
    if (option && word[end] === '=' && !word.startsWith('--')) {
      if (end > 2) words.push(word.slice(0, end - 1))
      words.push(`--${option.long}${word.slice(end)}`)
      continue
    }
    words.push(word)
    // The next word is this option's value, whatever it looks like.
    const needsNext = end === word.length && (option?.takes === 'value' || option?.takes === 'values')
    if (needsNext) words.push(...argv.slice(++index, index + 1))
  }
  return words
}

/** The last option that a word such as `--out`, `-vo` or `-vofile` names, and the index after its name. */
function lastOptionIn(word: string, options: CommandOption[]): { option?: CommandOption; end: number } {
  if (word.startsWith('--')) return { option: options.find(({ long }) => word === `--${long}`), end: word.length }
  let option: CommandOption | undefined
  let end = 1
  while (word.startsWith('-') && end < word.length && !(option && takesValue(option))) {
    const next = options.find(({ short }) => short === word[end])
    if (!next) break
    option = next
    end++
  }
  return { option, end }
}
