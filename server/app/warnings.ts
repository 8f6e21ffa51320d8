import { isFatal, type Problem } from '../../conventions/problems.js'
import type { AppSnapshot } from './snapshot.js'

/** A comment in source, a template or `.env`. It captures the codes that follow, if any. */
const IGNORE_COMMENT =
  /(?:\/\/|\/\*+|\{#-?|<!--|<%#|\{\{!-*|^\s*[#*])\s*wayfold-ignore(?![\w-]*\w):?((?:[\s,]+[a-z]+(?:-[a-z]+)+)*)/

/**
 * Every list of findings passes through here before it is shown. It drops the warnings that `ignoreWarnings` or a
 * `wayfold-ignore` comment silences, and under `--strict` makes problems of the rest. Problems are never dropped.
 */
export function applyWarningRules({ project, settings }: AppSnapshot, findings: Problem[]): Problem[] {
  const ignoredCodes: string[] = settings.ignoreWarnings ?? []
  return findings.flatMap((finding): Problem[] => {
    if (isFatal(finding)) return [finding]
    if (ignoredCodes.includes(finding.code)) return []
    if (hasIgnoreComment(project.scanner.files.peek(finding.file), finding)) return []
    return [project.strict ? { ...finding, severity: 'problem' } : finding]
  })
}

function hasIgnoreComment(text: string, { line, code }: Problem): boolean {
  // A warning about a whole file is at line 1, which has no line before it, so the comment goes on that line.
  const comment = IGNORE_COMMENT.exec(text.split('\n', line)[Math.max(0, line - 2)] ?? '')
  if (!comment) return false
  const codes = comment[1]!.split(/[\s,]+/).filter(Boolean)
  return codes.length === 0 || codes.includes(code)
}
