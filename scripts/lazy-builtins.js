/**
 * An esbuild plugin that takes some built-in modules from `process.getBuiltinModule`. An `import` of one reads all of
 * its exports, the lazy ones too: for `node:http` on Node 24, that loads a whole HTTP client, and takes a sixth of a launch.
 */
export const lazyBuiltins = {
  name: 'lazy-builtins',
  setup(build) {
    build.onResolve({ filter: /^node:(child_process|cluster|crypto|http|readline.*|util)$/ }, ({ path }) => ({
      path,
      namespace: 'builtin',
    }))
    build.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule(${JSON.stringify(path)})`,
    }))
  },
}
