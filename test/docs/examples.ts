/**
 * Reads the examples of a Markdown page as steps:
 * - a code block whose first line is a comment that holds a path is a file of the page's app;
 * - an `http` block holds requests, each with an arrow and what must come back;
 * - a `console` block holds `$ wayfold ...` or `$ node ...`, each with lines that its output must hold;
 * - `<!-- new app -->` starts again with no files, and `<!-- dev -->` serves the next requests with `dev`.
 */
export function readSteps(markdown) {
  const blocks = markdown.matchAll(/^<!-- (new app|dev) -->$|^```(\w*)\n([^]*?)^```$/gm)
  return [...blocks].flatMap(([, marker, language, text]) => {
    if (marker) return [{ kind: marker }]
    if (language === 'http')
      return text
        .trim()
        .split(/\n\n(?=[A-Z]+ \S+$)/m)
        .map(readExchange)
    if (language === 'console') return text.split(/^\$ /m).slice(1).map(readCommand)
    const [comment, name] = /^(?:\/\/|\{#|#|\/\*|<%\/\*) ([\w./[\]-]*\.\w+)(?: #\}| \*\/| \*\/%>)?\n/.exec(text) ?? []
    return name ? [{ kind: 'file', name, text: text.slice(comment.length) }] : []
  })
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
