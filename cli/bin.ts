#!/usr/bin/env node
import { useCodeCache } from '../server/dev/cache/code.js'
import { readDevArguments } from './dev-arguments.js'

// The cache must be on before the rest loads.
const dev = readDevArguments(process.argv.slice(2))
if (dev) useCodeCache(dev.root)
void import('../core.js').then(({ runCli }) => runCli())
