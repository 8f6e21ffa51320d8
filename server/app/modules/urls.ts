import { fileURLToPath, pathToFileURL } from 'node:url'

/** A module's first version has its plain URL, so that the app and its tests share one instance. */
export function moduleUrl(file: string, version: number): string {
  return pathToFileURL(file).href + (version === 0 ? '' : `?version=${version}`)
}

export function fileOfUrl(url: string | undefined): string | undefined {
  return url?.startsWith('file:') ? fileURLToPath(url) : undefined
}

export function versionOfUrl(url: string): number {
  return Number(new URL(url).searchParams.get('version'))
}
