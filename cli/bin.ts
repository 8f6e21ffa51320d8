#!/usr/bin/env node
import { parseArgs } from 'node:util'
import { useCodeCache } from '../server/dev/cache/code.js'

// The cache must be on before the rest loads, and so before the command line is read in earnest.
if (process.argv[2] === 'dev') {
  const options = { port: { type: 'string' }, host: { type: 'string' } } as const
  const { positionals, values } = parseArgs({ args: process.argv.slice(3), options, strict: false })
  const isUnderstood = positionals.length <= 1 && Object.keys(values).every((name) => name in options)
  if (isUnderstood) useCodeCache(positionals[0] ?? '.')
}
void import('../core.js').then(({ runCli }) => runCli())
