import { messageOf } from '../../../support/values.js'
import { TemplateError } from '../../template-error.js'
import { nunjucks, type Environment, type Parser, type Token, type Tokenizer } from '../library.js'
import { hintAt } from './hints.js'
import type { Node, NodeOf } from './nodes.js'
import { childrenOf, locationOf } from './tree.js'

type Position = Pick<Token, 'lineno' | 'colno'>

interface OpenTag {
  name: Token
  /** The tags that end the part of its body which is being read. */
  endTags?: string[]
}

/** A template's syntax tree, in which every node has a position. Throws a `TemplateError`. */
export function parse(source: string, file: string, env: Environment): NodeOf<'Root'> {
  const text = env.extensionsList.reduce((result, extension) => extension.preprocess?.(result) ?? result, source)
  const root = new TrackedParser(text, file, env).parse()
  fixPositions(root, root)
  return root
}

/** Nunjucks leaves some nodes without a position, and puts a call or a member at its punctuation, not at its name. */
function fixPositions(node: Node, parent: Position): void {
  if (typeof node.lineno !== 'number') moveTo(node, parent)
  for (const child of childrenOf(node)) fixPositions(child, node)
  if (node.typename === 'FunCall') moveTo(node, node.name)
  else if (node.typename === 'LookupVal') moveTo(node, node.val)
  else if ('left' in node) moveTo(node, node.left)
}

function moveTo(node: Node, position: Position | null | undefined): void {
  if (position) Object.assign(node, { lineno: position.lineno, colno: position.colno })
}

/** Runs Nunjucks' parser and notes what is open, since its errors name only where it stopped, if anywhere. */
class TrackedParser {
  readonly #tokens: Tokenizer
  readonly #parser: Parser
  /** Outermost first. A tag that fails to parse stays here. */
  readonly #openTags: OpenTag[] = []
  /** The start of the last token that was read, or that failed to be. */
  #position: Position = { lineno: 0, colno: 0 }
  /** The last `{{`, `{%` or `{#`, or the start of the last text. */
  #delimiter = { ...this.#position, index: 0 }
  #reachedEnd = false
  /** The last two tokens that were not spaces. */
  #recent: [earlier?: Token | null, last?: Token | null] = []
  /** The token that stood in the place of a tag's end. */
  #surplus?: Token | null

  constructor(
    private readonly source: string,
    private readonly file: string,
    env: Environment,
  ) {
    const { lexer, parser } = nunjucks()
    this.#tokens = lexer.lex(source, env.opts)
    this.#parser = new parser.Parser(this.#tokens)
    this.#parser.extensions = env.extensionsList
    this.#trackTokens(this.#tokens)
    this.#trackTags(this.#parser)
  }

  parse(): NodeOf<'Root'> {
    try {
      return this.#parser.parseAsRoot()
    } catch (error) {
      throw this.#unclosedDelimiter() ?? this.#unclosedTag() ?? this.#syntaxError(error)
    }
  }

  #trackTokens(tokens: Tokenizer): void {
    const nextToken = tokens.nextToken.bind(tokens)
    tokens.nextToken = () => {
      const { lineno, colno, index } = tokens
      this.#position = { lineno, colno }
      if (!tokens.in_code) this.#delimiter = { lineno, colno, index }
      const token = nextToken()
      this.#reachedEnd = !token
      if (token?.type !== 'whitespace') this.#recent = [this.#recent[1], token]
      return token
    }
  }

  #trackTags(parser: Parser): void {
    const parseStatement = parser.parseStatement.bind(parser)
    const parseUntilBlocks = parser.parseUntilBlocks.bind(parser)
    const advanceAfterBlockEnd = parser.advanceAfterBlockEnd.bind(parser)
    parser.advanceAfterBlockEnd = (name) => {
      try {
        return advanceAfterBlockEnd(name)
      } catch (error) {
        // Nunjucks blames the token after the wrong one.
        this.#surplus = this.#recent[0]
        throw error
      }
    }
    parser.parseStatement = () => {
      const name = parser.peekToken()
      if (!name) return parseStatement()
      this.#openTags.push({ name })
      const node = parseStatement()
      this.#openTags.pop()
      if (node && typeof node.lineno !== 'number') moveTo(node, name)
      return node
    }
    parser.parseUntilBlocks = (...endTags) => {
      this.#openTags.at(-1)!.endTags = endTags
      return parseUntilBlocks(...endTags)
    }
  }

  #unclosedDelimiter(): TemplateError | undefined {
    const { tags, in_code: inCode } = this.#tokens
    const rest = this.source.slice(this.#delimiter.index)
    const kind = (['BLOCK', 'VARIABLE', 'COMMENT'] as const).find((one) => rest.startsWith(tags[`${one}_START`]))
    if (!kind) return undefined
    const [start, end] = [tags[`${kind}_START`], tags[`${kind}_END`]]
    const isClosed = rest.split(start, 2)[1]!.includes(end)
    if (!isClosed) return this.#error(`This ${start} is never closed with ${end}.`, this.#delimiter)
    if (inCode && this.#reachedEnd) return this.#error(`A quote in this ${start} is never closed.`, this.#delimiter)
    return undefined
  }

  /** The file ended inside a tag's body, or an end tag came that does not belong to it. */
  #unclosedTag(): TemplateError | undefined {
    const last = this.#openTags.at(-1)
    const tag = this.#openTags.findLast(({ endTags }) => endTags)
    if (!last || !tag) return undefined
    const found = last.name.value
    const isWrongEnd =
      last !== tag && (/^end/.test(found) || this.#openTags.some((one) => one.endTags?.includes(found)))
    if (!isWrongEnd && !this.#reachedEnd) return undefined
    const endTag = tag.endTags!.find((name) => name.startsWith('end')) ?? tag.endTags!.at(-1)
    const before = isWrongEnd ? `{% ${found} %} on line ${last.name.lineno + 1}` : 'the end of the file'
    return this.#error(
      `This {% ${tag.name.value} %} is never closed: it needs {% ${endTag} %} before ${before}.`,
      tag.name,
    )
  }

  #syntaxError(error: unknown): TemplateError {
    if (!(error instanceof nunjucks().lib.TemplateError)) {
      // The lexer's errors have no position, and those of a custom tag's `parse` need their stack.
      const { lineno, colno, in_code: inCode } = this.#tokens
      return this.#error(messageOf(error), inCode ? this.#position : { lineno, colno }, { cause: error })
    }
    const reported = error.lineno ? { lineno: error.lineno - 1, colno: (error.colno ?? 1) - 1 } : this.#position
    const position = this.#surplus ?? reported
    const message = this.#surplus
      ? `This tag must end with ${this.#tokens.tags.BLOCK_END} before ${JSON.stringify(this.#surplus.value)}.`
      : error.message.replace(/^(parse|advance)\w+: /, '')
    const line = this.source.split('\n')[position.lineno] ?? ''
    const hint = hintAt(line.slice(0, position.colno), line.slice(position.colno))
    return this.#error(hint ? `${message.replace(/\.?$/, '.')} ${hint}` : message, position)
  }

  #error(message: string, position: Position, options?: ErrorOptions): TemplateError {
    return new TemplateError(message, locationOf(position, this.file), options)
  }
}
