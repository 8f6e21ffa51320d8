// A 500 alone shows little: a slip in the test's own app gives one too. So tests name the reason.
import { until } from './wait.js'

export class Failure {
  constructor(reason) {
    this.reason = reason
  }
}

/** In a table of answers: a 500 for this reason. */
export const failure = (reason) => new Failure(reason)

/** Asserts a 500 for this reason, and gives the answer. `dev` tells the reason in its answer, and `start` logs it. */
export async function failsWith(t, server, line, reason, options) {
  const from = server.output.length
  const answer = await server.send(line, options)
  const told = () => (server.mode === 'dev' ? answer.text : server.output.slice(from))
  // eslint-disable-next-line no-restricted-syntax -- The reason is checked next.
  if (t.equal(answer.status, 500, `${line} fails`, { body: answer.text })) {
    const isTold = until(
      () => reason.test(told()),
      () => `${reason} in:\n${told()}`,
    )
    await t.resolves(isTold, `because of ${reason}`)
  }
  return answer
}
