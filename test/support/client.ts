import { request } from 'node:http'

export const HTML = { accept: 'text/html' }

/**
 * Sends a request whose target is exactly as written, which `fetch` would tidy up.
 * `line` is '/path' or 'VERB /path'. Options: `headers`, `host`, `agent`, and one of `json`, `form` and `body`.
 */
export function send(port, line, { headers = {}, host, agent = false, json, form, body } = {}) {
  const [method, path] = line.includes(' ') ? line.split(' ') : ['GET', line]
  const type = json !== undefined ? 'application/json' : form !== undefined && 'application/x-www-form-urlencoded'
  const payload = json !== undefined ? JSON.stringify(json) : (form ?? body)
  const all = {
    ...(host && { host }),
    ...(type && { 'content-type': type }),
    ...(payload !== undefined && { 'content-length': Buffer.byteLength(payload) }),
    ...headers,
  }
  return new Promise((resolve, reject) => {
    const outgoing = request({ host: '127.0.0.1', port, method, path, headers: all, agent })
    outgoing.on('error', reject).end(payload)
    outgoing.on('response', (response) => {
      const chunks = []
      response.on('data', (chunk) => chunks.push(chunk)).on('error', reject)
      response.on('end', () => resolve(new Answer(response, Buffer.concat(chunks))))
    })
  })
}

class Answer {
  constructor({ statusCode, headers }, bytes) {
    Object.assign(this, { status: statusCode, headers, bytes })
  }

  /** Without the script that `dev` adds, so that one expectation serves both modes. */
  get text() {
    return this.bytes.toString().replace(/<script type="module" src="\/__wayfold\/[^>]*><\/script>/, '')
  }

  get json() {
    return JSON.parse(this.text)
  }

  /** '200 Hello', for comparing status and body in one assertion. */
  get brief() {
    return `${this.status} ${this.text}`.trim()
  }
}
