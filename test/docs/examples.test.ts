import t from 'tap'
import { PAGES, readSteps } from './examples.js'
import { runSteps } from './run-steps.js'

for (const page of PAGES) {
  const steps = readSteps(page)
  if (steps.length > 0) t.test(`the examples of ${page} do what it says`, (t) => runSteps(t, steps))
}
