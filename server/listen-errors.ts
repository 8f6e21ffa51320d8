import { UsageError } from './project.js'

/** Turns the usual reasons why a server cannot listen into a message. */
export function listenError(error: unknown, host: string, port: number): unknown {
  const { code = '' } = error as NodeJS.ErrnoException
  if (code === 'EADDRINUSE')
    return new UsageError(`Port ${port} is in use. Stop what is using it, or choose another with --port.`)
  if (code === 'EACCES')
    return new UsageError(`This user may not listen on port ${port}. Choose one above 1023 with --port.`)
  return isMissingAddress(error)
    ? new UsageError(`This machine has no address ${JSON.stringify(host)}. Choose another with --host.`)
    : error
}

export function isMissingAddress(error: unknown): boolean {
  return ['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'ENOTFOUND', 'EAI_AGAIN', 'EINVAL'].includes(
    (error as NodeJS.ErrnoException).code ?? '',
  )
}
