/**
 * An esbuild plugin that takes some built-in modules from `process.getBuiltinModule`, and of each only the names that are
 * used. An `import` of one reads all of its exports, the lazy ones too: for `node:http` on Node 24, that loads a whole
 * HTTP client, and takes a sixth of a launch.
 */
export const lazyBuiltins = {
  name: 'lazy-builtins',
  setup(build) {
    build.onResolve({ filter: /^node:(child_process|cluster|crypto|http|readline.*|util)$/ }, ({ path }) => ({
      path,
      namespace: 'builtin',
      sideEffects: false,
    }))
    build.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => {
      const builtin = `process.getBuiltinModule(${JSON.stringify(path)})`
      const named = Object.keys(process.getBuiltinModule(path)).map(
        (name) => `export const ${name} = /* @__PURE__ */ (() => ${builtin}.${name})()`,
      )
      return { contents: [`export default /* @__PURE__ */ ${builtin}`, ...named].join('\n') }
    })
  },
}
