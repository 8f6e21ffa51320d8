import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { parseArgs } from 'node:util'

const DEFAULT_PARTS = ['dev', 'throughput', 'render', 'lookup', 'scale', 'commands', 'check', 'bodies', 'upload']
const PARTS = [...DEFAULT_PARTS, 'soak']
const CONTENDERS = [
  'wayfold',
  'wayfold-node20',
  'bun',
  'vite',
  'fastify',
  'fastify-tsx',
  'nitro',
  'adonis',
  'next',
  'find-my-way',
  'rou3',
  'hono',
]
const CASES = ['json', 'middleware', 'page', 'page-eta']

const USAGE = `Usage: node bench/run.js ${PARTS.map((part) => `[${part}]`).join(' ')} [options]

With no part named, all but the soak run. Tables go to standard output, progress to standard error.

  --only NAMES    measure only these: ${CONTENDERS.join(', ')}
  --rounds N      rounds of each measurement (dev and scale as many as fit their time, throughput 4, render 30, lookup 15, commands 20, check 3, bodies 3)
  --checkout DIR  dev, throughput and scale: also this other checkout of wayfold, already built
  --routes N,N    dev: the sizes of the app (20,1000)
  --case NAMES    throughput: only these of ${CASES.join(', ')}
  --load TOOL     throughput and scale: wrk or autocannon (wrk if it is on the PATH)
  --table FILE    lookup: also this table, one "VERB /pattern" a line; may be repeated
  --requests N    soak: how many requests (1000000)
  --typescript DIR  check: also this copy of the "typescript" package; may be repeated
  --profile       write wayfold's CPU profiles to bench/generated/profiles`

const text = { type: 'string' }
const flag = { type: 'boolean' }
const list = { type: 'string', multiple: true }

/** Reads the command line. Wrong usage ends the process. */
export function readOptions(args) {
  try {
    return parse(args)
  } catch (error) {
    console.error(`${error.message}\n\n${USAGE}`)
    process.exit(64)
  }
}

function parse(args) {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      only: list,
      rounds: text,
      checkout: text,
      routes: list,
      case: list,
      load: text,
      table: list,
      typescript: list,
      requests: text,
      profile: flag,
      help: flag,
    },
  })
  if (values.help) {
    console.log(USAGE)
    process.exit(0)
  }
  return {
    parts: positionals.length > 0 ? positionals.map(oneOf(PARTS)) : DEFAULT_PARTS,
    only: splitCommas(values.only)?.map(oneOf(CONTENDERS)) ?? CONTENDERS,
    rounds: values.rounds && count(values.rounds),
    checkout: values.checkout && checkoutFolder(values.checkout),
    routes: splitCommas(values.routes)?.map(count) ?? [20, 1000],
    cases: splitCommas(values.case)?.map(oneOf(CASES)) ?? CASES,
    load: values.load && oneOf(['wrk', 'autocannon'])(values.load),
    tables: values.table ?? [],
    compilers: values.typescript ?? [],
    requests: count(values.requests ?? '1000000'),
    profile: values.profile ?? false,
  }
}

const splitCommas = (values) => values?.flatMap((value) => value.split(','))

const oneOf = (allowed) => (value) => {
  if (!allowed.includes(value)) throw new Error(`"${value}" is not one of ${allowed.join(', ')}.`)
  return value
}

function checkoutFolder(value) {
  if (!existsSync(join(value, 'package.json'))) throw new Error(`"${value}" is not a checkout: it has no package.json.`)
  return resolve(value)
}

function count(value) {
  if (!/^[1-9]\d*$/.test(value)) throw new Error(`"${value}" is not a whole number above zero.`)
  return Number(value)
}
