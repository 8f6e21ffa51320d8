import { describeMismatch, matches } from '../support/client.js'
import middleware from '../throughput/middleware.js'
import page from '../throughput/page.js'
import { STYLESHEET } from './app.js'
import { sendAndLeave, sendRaw } from './raw-client.js'

// A kind of request is a function of the server and a serial number, which makes the request unique.
// It gives the answer's status and, if something is wrong, a `fault`.

const judge = (probe, answer) => ({
  status: answer.status,
  fault: matches(answer, probe.expected) ? undefined : describeMismatch(probe, answer),
})

const http = (probeFor) => async (server, serial) => {
  const probe = probeFor(serial)
  return judge(probe, await server.send(probe))
}

const raw = (bytesFor, status) => async (server, serial) => {
  const bytes = bytesFor(serial)
  return judge({ method: 'Raw', path: JSON.stringify(bytes), expected: { status } }, await sendRaw(server.port, bytes))
}

const aborted = (bytesFor) => async (server, serial) => {
  const sent = await sendAndLeave(server.port, bytesFor(serial), { reset: Math.floor(serial / 100) % 2 === 0 })
  return { status: 0, fault: sent ? undefined : 'The server took no connection.' }
}

const get = (path, expected, headers) => ({ path, headers, expected })
const post = (type, body, expected) => ({
  method: 'POST',
  path: '/notes',
  headers: { 'content-type': type },
  body,
  expected,
})
const JSON_TYPE = 'application/json'
const FORM_TYPE = 'application/x-www-form-urlencoded'
const HOST = 'Host: 127.0.0.1\r\n'
const HALF_A_BODY = `Content-Type: ${JSON_TYPE}\r\nContent-Length: 1000\r\n\r\n{"text":"`

// With each kind, how many requests in a hundred are of it.
const GROUPS = {
  ordinary: [
    [25, http((n) => get(`/users/show/${n}`, { json: { id: n, name: 'Ada', active: true } }))],
    [12, http(() => middleware.probe)],
    [2, http(() => middleware.refusal)],
    [6, http(() => page.probe)],
    [8, http((n) => get(`/docs/topic-${n}`, { text: `<h1>topic-${n}</h1>` }))],
    [8, http((n) => get(`/notes/search?q=word${n}&key${n}=1`, { json: { found: `word${n}` } }))],
    [8, http((n) => post(JSON_TYPE, `{"text":"note ${n}"}`, { json: { saved: `note ${n}` } }))],
    [4, http((n) => post(FORM_TYPE, `text=note+${n}`, { json: { saved: `note ${n}` } }))],
    [3, http((n) => get(`/notes/moved/${n}`, { status: 302, headers: { location: `/users/show/${n}` } }))],
    [4, http((n) => get(`/site.css?v=${n}`, { text: STYLESHEET }))],
  ],
  'unique misses': [
    [3, http((n) => get(`/missing-${n}`, { status: 404 }))],
    [2, http((n) => get(`/assets/${n}/app.js`, { status: 404 }, { accept: 'text/html' }))],
    [2, http((n) => get(`/users/show/word${n}`, { status: 404 }))],
    [1, http((n) => get(`/missing-${n}`, { status: 404 }, { host: `host${n}.localhost` }))],
    [1, http((n) => ({ method: 'DELETE', path: `/users/show/${n}`, expected: { status: 405 } }))],
  ],
  malformed: [
    [1, http((n) => get(`/users/show/%E0%${n}%`, { status: 400 }))],
    [1, http((n) => get(`/docs/a%00${n}`, { status: 400 }))],
    [1, http((n) => get(`/docs/../${n}`, { status: 400 }))],
    [1, http((n) => get(`/docs/${'a'.repeat(9000)}${n}`, { status: 414 }))],
    [1, http((n) => post(JSON_TYPE, `{"text":${n}`, { status: 400 }))],
    [1, http((n) => post(JSON_TYPE, `{"field${n}":true}`, { status: 400 }))],
    [1, raw((n) => `not http ${n}\r\n\r\n`, 400)],
  ],
  'aborted half-way': [
    [1, aborted((n) => `GET /users/show/${n} HTTP/1.1\r\n${HOST}Acce`)],
    [2, aborted((n) => `POST /notes HTTP/1.1\r\n${HOST}${HALF_A_BODY}${n}`)],
    [1, aborted((n) => `GET /site.css?v=${n} HTTP/1.1\r\n${HOST}\r\n`)],
  ],
}

export const GROUP_NAMES = Object.keys(GROUPS)

const slots = Object.entries(GROUPS).flatMap(([group, kinds]) =>
  kinds.flatMap(([share, send]) => Array(share).fill({ group, send })),
)

/** Stepping by a number with no factor in common with 100 visits every slot, and mixes the kinds. */
export const kindOf = (serial) => slots[(serial * 37) % slots.length]
