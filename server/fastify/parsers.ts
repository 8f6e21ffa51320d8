import type { FastifyContentTypeParser, FastifyError, FastifyInstance } from 'fastify'
import { parseBody, type JsonParser } from '../request/body/parse.js'
import { begun, keepError } from './receive.js'
import { addUnreadParser } from './unread.js'

/** Forms are named so that an app's catch-all parser does not take them. */
const TYPES = ['application/json', 'text/plain', 'application/x-www-form-urlencoded', 'multipart/form-data', '*']

/** Parses the types that the app has no parser of its own for. */
export function addBodyParsers(app: FastifyInstance): void {
  const parseJson = app.getDefaultJsonParser('error', 'error') as JsonParser
  const parse: FastifyContentTypeParser = (request, _payload, done) => {
    const ctx = begun.get(request)
    if (!ctx?.rawBody) return done(null)
    let body: unknown
    try {
      body = parseBody(ctx, parseJson)
    } catch (error) {
      keepError(ctx, error)
    }
    done(null, body)
  }
  addUnreadParser(app)
  for (const type of TYPES) {
    // `hasContentTypeParser` cannot tell Fastify's default parsers from the app's.
    try {
      app.addContentTypeParser(type, parse)
    } catch (error) {
      if ((error as FastifyError).code !== 'FST_ERR_CTP_ALREADY_PRESENT') throw error
    }
  }
}
