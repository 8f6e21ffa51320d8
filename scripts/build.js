// Bundles the source into a few files, because Node spends about a millisecond on each module that it loads.
import { chmodSync, rmSync } from 'node:fs'
import { build } from 'esbuild'

const options = {
  outdir: 'dist',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
}

rmSync('dist', { recursive: true, force: true })
await build({ ...options, entryPoints: { index: 'index.ts', wayfold: 'cli/main.ts' }, splitting: true })
// One file, since the main thread waits while the hooks' thread loads it.
await build({ ...options, entryPoints: { hooks: 'server/modules/hooks.ts' } })
chmodSync('dist/wayfold.js', 0o755)
