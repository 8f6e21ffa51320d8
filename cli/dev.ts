import { Project, type ProjectOptions } from '../server/app/project.js'
import { DevServer } from '../server/dev/server.js'

export async function dev({ root, flags }: Pick<ProjectOptions, 'root' | 'flags'>): Promise<undefined> {
  await new DevServer(new Project({ root, mode: 'dev', flags })).start()
}
