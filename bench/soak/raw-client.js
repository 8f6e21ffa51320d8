import { connect } from 'node:net'

const TIME_LIMIT_MS = 10_000

/** Sends bytes that an HTTP client would refuse to, and reads until the server closes. Status 0 means no answer. */
export function sendRaw(port, bytes) {
  return new Promise((resolve) => {
    let text = ''
    const socket = open(port, () => resolve({ status: Number(/^HTTP\/1\.1 (\d{3})/.exec(text)?.[1] ?? 0), text }))
    socket.on('data', (chunk) => (text += chunk))
    socket.write(bytes)
  })
}

/** Sends the bytes and leaves at once, with a reset or an orderly close. Gives whether they went out. */
export function sendAndLeave(port, bytes, { reset }) {
  return new Promise((resolve) => {
    let sent = false
    const socket = open(port, () => resolve(sent))
    socket.write(bytes, (error) => {
      sent = !error
      // A moment later, or a reset would discard the bytes before the server has read them.
      setTimeout(() => (reset && !socket.destroyed ? socket.resetAndDestroy() : socket.destroy()), 2)
    })
  })
}

function open(port, onClose) {
  const socket = connect({ host: '127.0.0.1', port, timeout: TIME_LIMIT_MS })
  socket.on('timeout', () => socket.destroy())
  // An error is followed by `close`, where the caller sees what arrived.
  socket.on('error', () => {})
  return socket.on('close', onClose)
}
