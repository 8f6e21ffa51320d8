// Vitest compiles this file, so this import() goes through its module registry. The loader looks for it by this key.
Object.assign(globalThis, { [Symbol.for('wayfold.import')]: (file: string) => import(/* @vite-ignore */ file) })
