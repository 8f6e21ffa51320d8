import type { Site } from '../site.js'

export function writeEditorTypes(site: Site): void {
  void site
}
