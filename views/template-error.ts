import { SourceError } from '../support/text.js'
import { messageOf } from '../support/values.js'

/** A position in a template. Lines and columns count from 1. */
export interface TemplateLocation {
  file: string
  line: number
  column: number
  /** Set where more template code is entered from here. */
  via?: 'include' | 'import' | 'extends' | 'block' | 'call'
}

/** A template that does not compile or render. What the app's own code threw is its `cause`. */
export class TemplateError extends SourceError {
  declare readonly line: number
  declare readonly column: number
  /** The includes, layouts and macro calls that led here, innermost first. */
  readonly chain: TemplateLocation[] = []

  constructor(message: string, location: TemplateLocation, options?: ErrorOptions) {
    super(message, location.file, location.line, 'template-error', options)
    this.column = location.column
    // The JavaScript stack would show only generated code.
    this.stack = `${this.name}: ${message}\n    at ${formatLocation(location)}`
  }

  addToChain(location: TemplateLocation): void {
    // A recursion passes the same location many times.
    if (!location.via || this.chain.includes(location)) return
    this.chain.push(location)
    this.stack += `\n    at ${location.via} (${formatLocation(location)})`
  }
}

function formatLocation({ file, line, column }: TemplateLocation): string {
  // What `env.renderString` renders has no file.
  return `${file || '(string)'}:${line}:${column}`
}

/** The error to throw on from `location`. The innermost template is blamed, and the others join its chain. */
export function locate(error: unknown, location: TemplateLocation): TemplateError {
  if (!(error instanceof TemplateError)) {
    return new TemplateError(typeof error === 'string' ? error : messageOf(error), location, { cause: error })
  }
  error.addToChain(location)
  return error
}
