import t from 'tap'
import { runAll } from '../commands/helpers.js'
import { testRules } from '../conventions/expect.js'
import { checkOutput, TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { failure } from '../support/failures.js'
import { classWith, configWith } from '../support/sources.js'

const IMPORTS = `import type { Mailer as Post, Member, Ticket, Nobody, Lost, Refusal, Room } from '../lib/types'`
const FILES = {
  'lib/types.ts': `export class Mailer {}
    export interface Member { name: string }
    export type Ticket = number
    export interface Nobody {}; export interface Lost {}; export interface Refusal {}; export interface Room {}`,
  'wayfold.config.ts': configWith(
    `{
      bindings: { Room: () => undefined },
      services: {
        Mailer: () => 'mailer',
        Member: async (ctx) => ctx.state.member,
        Ticket: (ctx) => (ctx.state.tickets = (ctx.state.tickets ?? 0) + 1),
        Nobody: () => null,
        Lost: async () => {},
        Refusal: () => { throw new HttpError(403) },
      },
    }`,
    `import { HttpError } from 'wayfold'`,
  ),
  'controllers/DeskController.ts': classWith(
    `static middleware = [
      { before(ctx) { ctx.state.member = { name: 'Ines' } } },
      { use: { before: (ctx) => ctx.text('stopped') }, only: ['shut'] },
    ]
    send(post: Post, id: number, { name }: Member, ...tags: string[]) { return [post, id, name, tags] }
    twice(one: Ticket, other: Ticket) { return [one, other] }
    onward(ticket: Ticket, ctx) { return ctx.forward('desk.twice') }
    unused(ctx) { return { tickets: ctx.state.tickets ?? 0 } }
    nobody(nobody: Nobody | null) { return [nobody] }
    lost(lost?: Lost) {}
    shut(lost: Lost) {}
    room(room: Room, refusal: Refusal) {}
    put(member: Member, body: Member) { return [member, body] }`,
    IMPORTS,
  ),
  'commands/MailCommand.ts': classWith(
    `index(post: Post, to: string, one: Ticket, other: Ticket) { return [post, to, one, other].join() }
    member(member: Member) {}`,
    IMPORTS,
  ),
}

testRules(t, FILES, {
  'a service takes no segment, and sees what the middleware left': {
    '/desk/send/3/a/b': '200 ["mailer",3,"Ines",["a","b"]]',
  },
  'it is made once a request, and only if it is asked for': {
    '/desk/twice': '200 [1,1]',
    '/desk/onward': '200 [1,1]',
    '/desk/unused': '200 {"tickets":0}',
  },
  'it is made after the guards, and before the bindings': { '/desk/shut': '200 stopped', '/desk/room/1': 403 },
  'null is a value, and undefined is not': {
    '/desk/nobody': '200 [null]',
    '/desk/lost': failure(/The service \\?"Lost\\?" gave undefined/),
  },
  'a body of the same type is still the input': async (t, server) => {
    const { json } = await server.send('PUT /desk', { json: { name: 'Olu' } })
    t.strictSame(json, [{ name: 'Ines' }, { name: 'Olu' }])
  },
})

t.test('commands and the tools know services', async (t) => {
  const app = new TestApp(t, FILES)
  const results = await runAll(app, ['mail ada', 'mail --help', 'mail:member'])
  hasFields(t, results.get('mail ada'), { code: 0, out: 'mailer,ada,1,1\n' })
  contains(t, results.get('mail --help').out, 'Usage: wayfold run mail [options] <to>\n')
  hasFields(t, results.get('mail:member'), { code: 70, err: /"Member" gave undefined/ })
  t.match((await app.run(['explain', '/desk/send/3'])).out, /services +Mailer, Member/)
  const { paths } = JSON.parse((await app.run(['openapi'])).out)
  hasFields(t, paths['/desk/send/{id}'].get.parameters, [{ name: 'id' }])
})

t.test('unreadable-type suggests a service', async (t) => {
  const source = classWith('index(mailer: Mailer) {}', 'class Mailer {}')
  const output = await checkOutput(t, { 'controllers/AController.ts': source, 'commands/BCommand.ts': source })
  t.match(output, /AController.ts:2 {2}unreadable-type\n.*\n.*add Mailer to "services"/)
  t.match(output, /BCommand.ts:2 {2}unreadable-type\n.*\n.*add Mailer to "services"/)
})

t.test('a type has one meaning', async (t) => {
  const config = configWith(`{ bindings: { User: () => 1 }, services: { User: () => 2, Context: () => 3 } }`)
  const output = await checkOutput(t, { 'wayfold.config.ts': config })
  contains(t, output, '"services" has "User", but a parameter of that type already gets a record from "bindings"')
  contains(t, output, '"services" has "Context"')
})
