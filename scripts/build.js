// Bundles the source into a few files, because Node spends about a millisecond on each module that it loads.
import { chmodSync, rmSync } from 'node:fs'
import { build } from 'esbuild'

rmSync('dist', { recursive: true, force: true })
await build({
  entryPoints: { index: 'index.ts', wayfold: 'cli/main.ts', hooks: 'server/modules/hooks.ts' },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  packages: 'external',
})
chmodSync('dist/wayfold.js', 0o755)
