import t from 'tap'
import { checkEnvText, parseEnvText } from '../../server/app/config/env-file.js'
import { contains, hasFields } from '../support/assert.js'

t.test('a .env is read as people write it', async (t) => {
  for (const [how, text, value] of [
    ['spaces around the sign', 'A = one\nB = 2', 'one'],
    ['tabs', '\tA=\tone\t\n\tB=2', 'one'],
    ['a line of spaces', 'A=one\n   \nB=2', 'one'],
    ['export', 'export  A=one\nexport\tB=2', 'one'],
    ['a colon for the sign', 'A: one\nB: 2', 'one'],
    ['comments that hold a sign', 'A=one # or two\n  # C=3\nB=2\n# D="4', 'one'],
    ['CRLF', 'A="one"\r\nB=2\r\n', 'one'],
    ['mixed line ends', '\r\nA=one\rB=2\n', 'one'],
    ['single quotes', "A=' a#b \\n $C ' # note\nB=2", ' a#b \\n $C '],
    ['double quotes', 'A = "it\'s\\n#"\nB=2', "it's\n#"],
    ['a value of several lines', 'A="---\r\nk#y=\r\n---"\r\nB=2', '---\nk#y=\n---'],
    ['signs in a value', 'A=db://u:p@h/?a=b==\nB=2', 'db://u:p@h/?a=b=='],
    ['an empty value', 'A=\nB=2', ''],
    ['a name set twice', 'A=zero\nA=one\nB=2', 'one'],
  ]) {
    t.strictSame(parseEnvText(text), { A: value, B: '2' }, how)
    t.strictSame(checkEnvText(text, '.env'), [], `${how}: no warning`)
  }
})

t.test('a line that is likely misread is a warning, which does not show the value', async (t) => {
  for (const [line, message] of [
    ['KEY hunter2', 'sets no variable'],
    ['set KEY=hunter2', 'sets no variable'],
    ['KEY=hunter2#1', 'KEY ends at its "#"'],
    ['KEY=#hunter2', 'KEY ends at its "#"'],
    ['KEY="hunter2', 'KEY keeps the quote'],
    ['KEY="hunter2";', 'KEY keeps the quote'],
    ['KEY=“hunter2”', 'KEY keeps the quote'],
  ]) {
    const text = `A='two\nlines'\n${line}\nB="2"\n`
    const warnings = checkEnvText(text, '.env')
    t.equal(warnings.length, 1, line)
    hasFields(t, warnings[0], { severity: 'warning', code: 'unclear-env', line: 3 })
    contains(t, warnings[0].message, message)
    t.notMatch(JSON.stringify(warnings), 'hunter2')
    t.equal(parseEnvText(text).B, '2', 'the next line is still read')
  }
})
