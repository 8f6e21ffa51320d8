import t from 'tap'
import { inBothModes } from '../support/app.js'
import { classWith } from '../support/sources.js'

inBothModes(
  t,
  'a controller renders its template, and a lone template is a page',
  {
    'controllers/UsersController.ts': classWith('show(id: number) { return { next: id + 1 } }'),
    'views/users/show.njk': 'After this user comes {{ next }}',
    'views/contact.njk': 'Write to us',
  },
  async (t, server) => {
    t.equal((await server.send('/users/show/7')).brief, '200 After this user comes 8')
    t.equal((await server.send('/contact')).brief, '200 Write to us')
    t.equal((await server.send('/users/show/seven')).status, 404)
  },
)
