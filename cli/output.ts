import { once } from '../support/require.js'

/** `wayfold routes | head` closes the pipe early, and that is no error. */
export const endQuietlyOnClosedPipe = once((): void => {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') throw error
      process.exit(0)
    })
  }
})

export async function flush(): Promise<void> {
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((resolve) => stream.write('', resolve))),
  )
}

export function print(lines: string | string[]): void {
  process.stdout.write(`${[lines].flat().join('\n')}\n`)
}
