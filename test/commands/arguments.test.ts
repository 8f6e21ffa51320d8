import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { classWith } from '../support/sources.js'
import { runAll } from './helpers.js'

const app = new TestApp(t, {
  'lib/shared.ts': `
    export enum Size { Small = 'small', Large = 'large' }
    export interface Loud { /** @short v @count @maximum 3 */ verbose?: number }
    export interface Safe { /** @short n */ dryRun?: boolean }`,
  'commands/ArgCommand.ts': classWith(
    `plain(word, n: number, on: boolean, size: Size = Size.Small, times = 2) { return [word, n, on, size, times] }
    wide(big: bigint, day: Date) { return [typeof big, day.getUTCFullYear()] }
    lists(ids: number[], io, ...rest: boolean[]) { return [ids, rest] }
    words(...words: string[]) { return words }`,
    `import { Size } from '../lib/shared'`,
  ),
  'commands/OptCommand.ts': classWith(
    `index(options: All = {}) { return options }
    needs(options: { to: string; force: boolean; ids: number[]; /** @default 5 */ limit: number }) { return options }
    joined(name?: string, { verbose, dryRun = false }: Loud & Safe = {}) { return [name, verbose, dryRun] }
    odd(options: { noCache?: boolean; /** @short h */ host?: string; constructor?: string; version?: boolean }) { return options }
    defaults(options: {
      /** @default true */ cache?: boolean
      /** @default ['a'] */ tag?: string[]
      /** @default true */ pager?: string | boolean
    }) { return options }`,
    `import type { Loud, Safe, Size } from '../lib/shared'
    interface All extends Loud, Safe {
      /** @short o @minLength 2 */ outFile?: string
      /** @minimum -5 */ depth?: number
      /** @maxLength 2 */ id?: number[]
      /** @format email */ mail?: string
      size?: Size
      color?: string | true
      since?: Date | null
    }`,
  ),
})

const ACCEPTED = {
  'arguments are converted to their types, and defaults fill the rest': {
    'arg:plain 007 -1.5 yes': ['007', -1.5, true, 'small', 2],
    'arg:plain - 0 off large 9': ['-', 0, false, 'large', 9],
    'arg:wide 12345678901234567890 2030-01-01': ['bigint', 2030],
  },
  'a list is comma-separated, and a rest parameter takes what is left': {
    'arg:lists 1,2 on 0': [
      [1, 2],
      [true, false],
    ],
    'arg:lists 3': [[3], []],
    'arg:words a,b c': ['a,b', 'c'],
  },
  '-- ends the options': { 'arg:words -- --help -n --': ['--help', '-n', '--'] },
  'an option takes its value in each usual way, and the last one counts': {
    opt: {},
    'opt --out-file ab --depth=-2': { outFile: 'ab', depth: -2 },
    'opt -o ab -ocd --depth -3': { outFile: 'cd', depth: -3 },
    'opt --out-file=a=b --since 2030-01-01': { outFile: 'a=b', since: '2030-01-01T00:00:00.000Z' },
  },
  'flags cluster, count and negate': {
    'opt -vnvo ab --verbose': { verbose: 3, dryRun: true, outFile: 'ab' },
    'opt -n --no-dry-run': { dryRun: false },
  },
  'a list option is repeated': { 'opt --id 1': { id: [1] }, 'opt --id 1 --id=2': { id: [1, 2] } },
  'an optional value may be left out': {
    'opt --color': { color: true },
    'opt --color -n': { dryRun: true, color: true },
    'opt --color=true': { color: 'true' },
  },
  'a boolean is never required, and @default fills an option': {
    'opt:needs --to= --ids 1': { to: '', force: false, ids: [1], limit: 5 },
    'opt:defaults': { cache: true, tag: ['a'], pager: true },
    'opt:defaults --no-cache --tag b --no-pager': { cache: false, tag: ['b'], pager: false },
  },
  'options are shared through &, and may stand before arguments': { 'opt:joined -vv ada': ['ada', 2, false] },
  'names that mean something to the parser are ordinary options': {
    'opt:odd --no-cache -h x --constructor y --version': { noCache: true, host: 'x', constructor: 'y', version: true },
    'opt:odd': {},
  },
}

const REFUSED = {
  'arg:plain a': 'The argument <n> is missing. It must be a number.',
  'arg:plain a 1e3 on': '<n> must be a number, but is "1e3".',
  'arg:plain a 1 on lareg': '<size> must be one of "small", "large", but is "lareg". Did you mean "large"?',
  'arg:plain a 1 on small 1 extra': '"extra" is one too many.',
  'arg:lists 1,x': '<ids> must be a number, but is "x".',
  'arg:lists 1 on maybe': '<rest> must be true or false, but is "maybe".',
  'opt --dry-rn': 'Did you mean --dry-run?',
  'opt -nx': "unknown option '-x'",
  'opt --no-color': "unknown option '--no-color'",
  'opt --size': 'The value of --size is missing. It must be one of "small", "large".',
  'opt -o a': '--out-file must have at least 2 characters, but is "a".',
  'opt --depth -6': '--depth must be at least -5, but is "-6".',
  'opt --depth=': '--depth must be a number, but is "".',
  'opt --id 1 --id=': '--id must be a number, but is "".',
  'opt --id 1 --id 2 --id 3': '--id must have at most 2 items',
  'opt --mail nobody': '--mail must be a valid email, but is "nobody".',
  'opt -vvvv': 'The count of --verbose must be at most 3',
  'opt:needs --ids 1': '--to is required, and must be text.',
  'opt:needs --to a': '--ids is required, and must be a number.',
  'opt --\u001b[2J': '--\\x1b[2J',
}

const results = await runAll(app, [...Object.values(ACCEPTED).flatMap(Object.keys), ...Object.keys(REFUSED)])

for (const [name, cases] of Object.entries(ACCEPTED)) {
  t.test(name, async (t) => {
    for (const [line, value] of Object.entries(cases)) {
      const { code, out, err } = results.get(line)
      t.strictSame(code === 0 ? JSON.parse(out) : err, value, line)
    }
  })
}

t.test('wrong usage is 64, with what is wrong and the usage line on standard error', async (t) => {
  for (const [line, message] of Object.entries(REFUSED)) {
    const { code, out, err } = results.get(line)
    t.strictSame({ code, out }, { code: 64, out: '' }, JSON.stringify(line))
    contains(t, err, message)
    contains(t, err, `\nUsage: wayfold run ${line.split(' ')[0]} [options]`)
  }
})
