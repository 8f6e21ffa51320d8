import { createHash, randomBytes, timingSafeEqual } from 'node:crypto'

interface Secrets {
  sessionSecret: string
  adminPassword: string
}

let madeUpPassword: string | undefined

function passwordForThisRun(): string {
  if (!madeUpPassword) {
    madeUpPassword = randomBytes(8).toString('hex')
    console.log(`ADMIN_PASSWORD is not set. For this run, sign in at /login with: ${madeUpPassword}`)
  }
  return madeUpPassword
}

/** The secrets come from the environment. Only in development is a missing one made up. */
export function readSecrets(): Secrets {
  const { NODE_ENV, SESSION_SECRET, ADMIN_PASSWORD } = process.env
  if (SESSION_SECRET && ADMIN_PASSWORD) return { sessionSecret: SESSION_SECRET, adminPassword: ADMIN_PASSWORD }
  if (NODE_ENV !== 'development') {
    throw new Error('Set SESSION_SECRET and ADMIN_PASSWORD in the environment or in .env. See .env.example.')
  }
  return {
    sessionSecret: SESSION_SECRET || randomBytes(32).toString('hex'),
    adminPassword: ADMIN_PASSWORD || passwordForThisRun(),
  }
}

/** Compares digests, so that the time taken tells nothing of the password or its length. */
export function isAdminPassword(given: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest()
  return timingSafeEqual(digest(given), digest(readSecrets().adminPassword))
}
