import t from 'tap'
import { ALL_PAGES, readPage } from './examples.js'

const WORDS = [
  'validation',
  'trailing slash',
  'static file',
  'authentication',
  'route group',
  'environment variable',
  'dependency injection',
  'custom error message',
  'nested field',
  'language switcher',
  'too large',
]

const manual = ALL_PAGES.filter((page) => page.startsWith('docs/'))
  .map(readPage)
  .join('\n')
  .toLowerCase()
t.strictSame(
  WORDS.filter((word) => !manual.includes(word)),
  [],
  'the docs have the words that users search for',
)
