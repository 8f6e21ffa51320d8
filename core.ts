// All of wayfold, bundled as one file. The package's entry points are a few lines each, and share it.
export * from './index.js'
export { default } from './index.js'
export { requireFile } from './server/app/modules/commonjs.js'
export { moduleLoader } from './server/app/modules/loader.js'

export async function runCli(): Promise<void> {
  await import('./cli/main.js')
}
