const imports = (names, head) => `import { ${names} } from 'wayfold'; ${head}\n`

// Each of these puts `head` on line 1 and starts the rest on line 2.

export const classWith = (members, head = '') => `${head}\nexport default class {${members}}\n`
export const routesWith = (definition, head = '') =>
  `${imports('defineRoutes', head)}export default defineRoutes(${definition})\n`
export const configWith = (config, head = '') =>
  `${imports('defineConfig', head)}export default defineConfig(${config})\n`
