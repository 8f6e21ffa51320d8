import type { FastifyReply } from 'fastify'

/** One Content-Security-Policy: the sources of each directive. */
type Policy = Map<string, string[]>

const HEADER = 'content-security-policy'
const SELF = "'self'"
/** In each list, the first directive that a policy has is the one that counts. */
const FOR_SCRIPTS = ['script-src-elem', 'script-src', 'default-src']
const FOR_SOCKETS = ['connect-src', 'default-src']

function parsePolicy(text: string): Policy {
  const policy: Policy = new Map()
  for (const directive of text.split(';')) {
    const [name, ...sources] = directive.trim().split(/\s+/)
    if (name && !policy.has(name.toLowerCase())) policy.set(name.toLowerCase(), sources)
  }
  return policy
}

function printPolicy(policy: Policy): string {
  return [...policy].map(([name, sources]) => [name, ...sources].join(' ')).join('; ')
}

function sourcesFor(policy: Policy, directives: string[]): string[] | undefined {
  return directives.map((name) => policy.get(name)).find(Boolean)
}

/** Adds a source to the narrowest directive, so that nothing else that `default-src` covers gains it. */
function allow(policy: Policy, directives: string[], source: string): void {
  const sources = sourcesFor(policy, directives)
  if (sources && !sources.includes(source))
    policy.set(directives[0]!, [...sources.filter((one) => one !== "'none'"), source])
}

function nonceOf(sources: string[] = []): string | undefined {
  return /'nonce-([\w+/=-]+)'/.exec(sources.join(' '))?.[1]
}

/** The narrowest source that allows the reload script. */
function scriptSource(sources: string[], nonce: string): string {
  const ignoresSelf = sources.includes("'strict-dynamic'")
  // A nonce would turn 'unsafe-inline' off.
  const takesSelf = sources.includes(SELF) || (sources.includes("'unsafe-inline'") && !nonceOf(sources))
  return takesSelf && !ignoresSelf ? SELF : `'nonce-${nonce}'`
}

/** Lets the reload script and its socket through a page's policies. Returns the nonce that the script needs, if any. */
export function allowReloadScript(reply: FastifyReply): string | undefined {
  if (!reply.hasHeader(HEADER)) return undefined
  const policies = String(reply.getHeader(HEADER)).split(',').map(parsePolicy)
  const before = policies.map(printPolicy).join(', ')
  const scriptSources = policies.map((policy) => sourcesFor(policy, FOR_SCRIPTS))
  const nonce = scriptSources.map(nonceOf).find(Boolean) ?? crypto.randomUUID()
  for (const [index, policy] of policies.entries()) {
    allow(policy, FOR_SCRIPTS, scriptSource(scriptSources[index] ?? [], nonce))
    allow(policy, FOR_SOCKETS, SELF)
  }
  const after = policies.map(printPolicy).join(', ')
  if (after !== before) reply.header(HEADER, after)
  return after.includes(nonce) ? nonce : undefined
}
