import t from 'tap'
import { TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { classWith } from '../support/sources.js'
import { runAll } from './helpers.js'

const FILES = {
  'commands/PackCommand.ts': `
    interface Options {
      /** @short o */ out?: string
      /** @short t */ tag?: string[]
      /** @short c */ color?: string | true
      /** @short f */ force?: boolean
      /** @count */ loud?: number
    }
    /** Fills the crates. */
    export default class {
      index(options: Options, ...words: string[]) { return JSON.stringify([options, ...words]) }
      /** Seals them. */
      seal(...lids: boolean[]) { return lids.join() }
      mixed(size: number | boolean, label: string | boolean, many: boolean[]) { return JSON.stringify([size, label, many]) }
    }`,
  'commands/ShipCommand.ts': classWith('/** By sea. */ sea() {}', '/** Sends the crates. */'),
}

t.test('short options take =, and booleans any letter case', async (t) => {
  const printed = {
    'pack -o=a=b': '[{"out":"a=b"}]',
    'pack -fo=a -t=b -t=c -c=red': '[{"out":"a","tag":["b","c"],"color":"red","force":true}]',
    'pack -o= x': '[{"out":""},"x"]',
    'pack -o==a': '[{"out":"=a"}]',
    'pack -o =a': '[{"out":"=a"}]',
    'pack -ot=a': '[{"out":"t=a"}]',
    'pack --out==a': '[{"out":"=a"}]',
    'pack --out -t=a': '[{"out":"-t=a"}]',
    'pack -fo -t=a': '[{"out":"-t=a","force":true}]',
    'pack -- -o=a': '[{},"-o=a"]',
    'pack:seal y N YES No TRUE False oN OFF': 'true,false,true,false,true,false,true,false',
    'pack:mixed Y Y y,N': '[true,"Y",[true,false]]',
  }
  const refused = {
    'pack -f=no': /^--force takes no value, but has "no"\. Write --force or --no-force alone\.\n/,
    'pack x --force=': /^--force takes no value, but has ""/,
    'pack --no-force=y': /^--no-force takes no value, but has "y"/,
    'pack --loud=2': /^--loud takes no value, but has "2"\. Repeat --loud to count up\.\n/,
    'pack --nope -- --force=y': /^unknown option '--nope'/,
    'pack --nope --out=a': /^unknown option '--nope'/,
    'pack -o': /is missing/,
    'pack:seal yep': /"yep"/,
  }
  const results = await runAll(new TestApp(t, FILES), Object.keys({ ...printed, ...refused }))
  for (const [line, out] of Object.entries(printed)) hasFields(t, results.get(line), { code: 0, out: `${out}\n` }, line)
  for (const [line, err] of Object.entries(refused)) hasFields(t, results.get(line), { code: 64, err }, line)
})

t.test("help NAME, with the class's doc comment", async (t) => {
  const lines = ['', 'help', 'help pack:seal', 'pack:seal --help', 'help ship', 'help pakc']
  const results = await runAll(new TestApp(t, FILES), lines)
  t.strictSame(results.get('help'), results.get(''))
  t.match(results.get('').out, /^ {2}pack +Fills the crates\.\n {2}pack:mixed *\n {2}pack:seal +Seals them\./m)
  t.strictSame(results.get('help pack:seal'), results.get('pack:seal --help'))
  hasFields(t, results.get('help pack:seal'), { code: 0, out: /\nFills the crates\.\n\nSeals them\.\n/ })
  hasFields(t, results.get('help ship'), { code: 0, out: /^Sends the crates\.\n[^]*:\n {2}ship:sea +By sea\.\n\n/ })
  hasFields(t, results.get('help pakc'), { code: 64, err: /no command "pakc". Did you mean pack/ })
})

t.test("the app's own help command wins", async (t) => {
  const app = new TestApp(t, {
    ...FILES,
    'commands/HelpCommand.ts': classWith('index(topic) { return `own ${topic}` }'),
  })
  hasFields(t, await app.run(['run', 'help', 'pack']), { code: 0, out: 'own pack\n' })
  app.write({ 'commands/HelpCommand.ts': 'export default class {' })
  hasFields(t, await app.run(['run', 'help', 'pack']), { code: 70, err: /syntax-error/ })
})
