import cookie from '@fastify/cookie'
import session from '@fastify/session'
import { defineConfig } from 'wayfold'
import { findRecipe } from './lib/recipes'
import { readSecrets } from './lib/secrets'

declare module 'fastify' {
  interface Session {
    isAdmin?: boolean
  }
}

export default defineConfig({
  // A parameter typed Recipe takes one segment of the URL, and arrives as the record. No record is a 404.
  bindings: { Recipe: findRecipe },

  // `check`, `routes` and `openapi` do not run setup, so they need no secrets.
  async setup(app) {
    await app.register(cookie)
    await app.register(session, {
      secret: readSecrets().sessionSecret,
      saveUninitialized: false,
      cookie: { secure: 'auto', sameSite: 'lax', maxAge: 8 * 60 * 60 * 1000 },
    })
  },
})
