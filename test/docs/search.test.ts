import t from 'tap'
import { PAGES, readPage } from './examples.js'

const WORDS = [
  'validation',
  'trailing slash',
  'static file',
  'authentication',
  'route group',
  'environment variable',
  'dependency injection',
]

const manual = PAGES.filter((page) => page.startsWith('docs/'))
  .map(readPage)
  .join('\n')
  .toLowerCase()
t.strictSame(
  WORDS.filter((word) => !manual.includes(word)),
  [],
  'the docs have the words that users search for',
)
