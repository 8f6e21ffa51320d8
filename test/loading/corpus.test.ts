import path from 'node:path'
import t from 'tap'
import { MODES, PROJECT, TestApp } from '../support/app.js'
import { classWith } from '../support/sources.js'
import { DECORATOR_PROGRAMS, PACKAGES, PROGRAMS } from './corpus.js'

const under = (folder, files) => Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text])
const groups = [...PROGRAMS, ...DECORATOR_PROGRAMS].map(([options, programs], index) => {
  const byTsc = index >= PROGRAMS.length
  const forTsc = {
    target: 'es2022',
    module: 'preserve',
    types: [],
    lib: ['esnext', 'dom'],
    rootDir: '.',
    outDir: 'out',
  }
  return { folder: `g${index}`, options, compilerOptions: { ...(byTsc && forTsc), ...options }, programs, byTsc }
})

function filesOf({ folder, compilerOptions, programs }) {
  const names = Object.keys(programs)
  const imports = names.map((name) => `import ${name}_ from './${name}/main.js'`).join('\n')
  return [
    ...under(folder, {
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      'all.ts': `${imports}\nexport default JSON.stringify({ ${names.map((name) => `${name}: ${name}_`)} })`,
      'print.ts': `import all from './all.js'\nconsole.log(all)`,
    }),
    ...names.flatMap((name) => under(`${folder}/${name}`, programs[name])),
    [
      `controllers/${folder}.controller.ts`,
      classWith(`async index() { return (await import('../${folder}/all')).default }`),
    ],
  ]
}

const app = new TestApp(t, {
  'package.json': '{ "type": "module" }',
  ...Object.fromEntries([...under('node_modules', PACKAGES), ...groups.flatMap(filesOf)]),
})
const servers = await Promise.all(MODES.map((mode) => app.serve(mode)))

async function reference({ folder, byTsc }) {
  const run = async (...args) => {
    const { code, out, output } = await app.node(args, { cwd: app.path(folder) })
    if (code !== 0) throw new Error(output)
    return out
  }
  if (!byTsc) return JSON.parse(await run('--import', 'tsx', 'print.ts'))
  await run(path.join(PROJECT, 'node_modules/typescript/bin/tsc'), '--skipLibCheck')
  return JSON.parse(await run('out/print.js'))
}

t.jobs = 2
for (const group of groups) {
  t.test(`as ${group.byTsc ? 'tsc' : 'tsx'} has it under ${JSON.stringify(group.options)}`, async (t) => {
    const expected = await reference(group)
    for (const server of servers) {
      const response = await server.send(`/${group.folder}`)
      if (!t.equal(response.status, 200, server.mode, { output: server.output.slice(-1500) })) continue
      for (const name of Object.keys(group.programs)) t.strictSame(response.json[name], expected[name], name)
    }
  })
}
