import { Agent, request } from 'node:http'
import { isDeepStrictEqual } from 'node:util'

const ANSWER_TIMEOUT_MS = 60_000

/** A keep-alive client for one loopback port. It never rejects: a request that fails has status 0. */
export function createClient(port) {
  const agent = new Agent({ keepAlive: true })

  const send = ({ method = 'GET', path, headers, body }) =>
    new Promise((resolve) => {
      const fail = (error) => resolve({ status: 0, headers: {}, text: error.message })
      const outgoing = request({ host: '127.0.0.1', port, agent, method, path, headers }, (incoming) => {
        let text = ''
        incoming.setEncoding('utf8')
        incoming.on('data', (chunk) => (text += chunk))
        incoming.on('error', fail)
        incoming.on('end', () => {
          const { statusCode: status, statusMessage, headers, rawHeaders } = incoming
          resolve({ status, statusMessage, headers, rawHeaders, text })
        })
      })
      // On each request, since the agent shortens a kept socket's timeout to the server's keep-alive time.
      outgoing.setTimeout(ANSWER_TIMEOUT_MS, () => outgoing.destroy(new Error('no answer in time')))
      outgoing.on('error', fail)
      outgoing.end(body)
    })

  return { send, close: () => agent.destroy() }
}

/** Whether an answer is the expected `{ status, headers, json, text }`. The status defaults to 200. */
export function matches(answer, { status = 200, headers = {}, json, text }) {
  return (
    answer.status === status &&
    Object.entries(headers).every(([name, value]) => answer.headers[name] === value) &&
    (text === undefined || answer.text === text) &&
    (json === undefined || isDeepStrictEqual(parseJson(answer.text), json))
  )
}

export function describeMismatch({ method = 'GET', path, expected }, answer) {
  const shorten = (text) => text.slice(0, 300)
  const wanted = shorten(JSON.stringify(expected))
  return `${method} ${shorten(path)} should give ${wanted}, but gave ${answer.status} ${shorten(answer.text)}`
}

function parseJson(text) {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}
