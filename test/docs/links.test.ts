import fs from 'node:fs'
import path from 'node:path'
import { marked } from 'marked'
import t from 'tap'
import { PROJECT } from '../support/app.js'
import { PAGES, readPage } from './examples.js'

function tokensOf(page, ...types) {
  const tokens = []
  marked.walkTokens(marked.lexer(readPage(page)), (token) => void tokens.push(token))
  return tokens.filter(({ type }) => types.includes(type))
}

const plainText = ({ tokens, text }) => tokens?.map(plainText).join('') ?? text

/** As GitHub makes them. */
function anchorsOf(page) {
  const slugs = tokensOf(page, 'heading').map((heading) =>
    plainText(heading)
      .toLowerCase()
      .replace(/[^\p{L}\d_ -]/gu, '')
      .replaceAll(' ', '-'),
  )
  return slugs.map((slug, index) => {
    const repeats = slugs.slice(0, index).filter((earlier) => earlier === slug).length
    return repeats === 0 ? slug : `${slug}-${repeats}`
  })
}

function linksOf(page) {
  const hrefs = tokensOf(page, 'link', 'image').map(({ href }) => href)
  return hrefs
    .filter((href) => !/^https?:/.test(href))
    .map((href) => {
      const [name, anchor] = href.split('#')
      return { href, anchor, file: name ? path.join(path.dirname(page), name) : page }
    })
}

function leadsSomewhere({ file, anchor }) {
  return fs.existsSync(path.join(PROJECT, file)) && (anchor === undefined || anchorsOf(file).includes(anchor))
}

for (const page of PAGES) {
  const broken = linksOf(page)
    .filter((link) => !leadsSomewhere(link))
    .map(({ href }) => href)
  t.strictSame(broken, [], `the links of ${page} lead to a file, and to a heading in it`)
}

const listed = linksOf('docs/recipes/README.md').map(({ file }) => file)
const recipes = PAGES.filter((page) => /^docs\/recipes\/(?!README)/.test(page))
t.strictSame(
  recipes.filter((page) => !listed.includes(page)),
  [],
  'the index lists every recipe',
)
