import fs from 'node:fs'
import path from 'node:path'
import { PROJECT } from '../support/app.js'

const FILE_COMMENT = /^(?:\/\/|\{#|#|\/\*|<%\/\*) ([\w./[\]-]*\.\w+)(?: #\}| \*\/| \*\/%>)?\n/

const docs = fs.readdirSync(path.join(PROJECT, 'docs'), { recursive: true }).map((name) => `docs/${name}`)

export const ALL_PAGES = ['README.md', ...docs].filter((name) => name.endsWith('.md'))

/** DOCS_PAGE=rules keeps only the pages with that in their path. */
export const PAGES = ALL_PAGES.filter((name) => name.includes(process.env.DOCS_PAGE ?? ''))

export function readPage(page) {
  return fs.readFileSync(path.join(PROJECT, page), 'utf8')
}

/**
 * Reads the examples of a Markdown page as steps:
 * - a code block whose first line (in front matter, its second) is a comment that holds a path is a file of the app;
 * - a `diff` block with such a line edits that file;
 * - an `http` block holds requests, each with an arrow and what must come back. `cookie: name=…` sends the value that
 *   the app last set;
 * - a `console` block holds commands after `$ `, each with lines that its output must hold. With none, it must exit 0;
 * - `<!-- new app -->` starts again with no files, and `<!-- files of other.md -->` adds those of another page;
 * - `<!-- dev -->` serves the next requests with `dev`, until `<!-- start -->` or a new app.
 */
export function readSteps(page) {
  const blocks = readPage(page).matchAll(/^<!-- (?:(new app|dev|start)|files of (\S+)) -->$|^```(\w*)\n([^]*?)^```$/gm)
  return [...blocks].flatMap(([, marker, otherPage, language, text]) => {
    if (marker) return [{ kind: marker }]
    if (otherPage) return readSteps(path.join(path.dirname(page), otherPage)).filter(({ kind }) => kind === 'file')
    if (language === 'http')
      return text
        .trim()
        .split(/\n\n(?=[A-Z]+ \S+$)/m)
        .map(readExchange)
    if (language === 'console') return text.split(/^\$ /m).slice(1).map(readCommand)
    const [comment, name] = FILE_COMMENT.exec(text.replace(/^---\n/, '')) ?? []
    if (!name) return []
    const content = text.replace(comment, '')
    return [language === 'diff' ? readEdit(name, content) : { kind: 'file', name, text: content }]
  })
}

function readEdit(name, diff) {
  const without = (lines) => diff.replace(lines, '').replace(/^./gm, '')
  return { kind: 'edit', name, before: without(/^\+.*\n/gm), after: without(/^-.*\n/gm) }
}

function readMessage(text) {
  const [head, ...body] = text.trim().split('\n\n')
  const [first, ...lines] = head.split('\n')
  const headers = Object.fromEntries(lines.map((line) => /^([\w-]+): (.*)$/.exec(line).slice(1)))
  const sent = body.length > 0 ? body.join('\n\n') : undefined
  // Multipart needs CRLF, which a Markdown page cannot show.
  const multipart = headers['Content-Type']?.startsWith('multipart/')
  return { first, headers, body: multipart ? sent.replaceAll('\n', '\r\n') : sent }
}

function readExchange(text) {
  const [request, response] = text.split(/^→ /m).map(readMessage)
  const [, status, inline] = /^(\d{3})(?: (.*))?$/.exec(response.first)
  return { kind: 'request', request, status: Number(status), headers: response.headers, body: inline ?? response.body }
}

function readCommand(text) {
  const [line, ...printed] = text.trim().split('\n')
  const words = [...line.matchAll(/'([^']*)'|(\S+)/g)].map(([, quoted, bare]) => quoted ?? bare)
  return { kind: 'command', line, words: words[0] === 'npx' ? words.slice(1) : words, printed: printed.filter(Boolean) }
}

/** A documented text as a RegExp: space is flexible, and `…` stands for anything. */
export function expectation(text, whole) {
  const source = text
    .trim()
    .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    .replace(/\s*…\s*/g, '[^]*')
    .replace(/\s+/g, '\\s+')
  return new RegExp(whole ? `^\\s*${source}\\s*$` : source)
}
