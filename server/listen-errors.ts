import { UsageError } from './app/project.js'

const MISSING_ADDRESS_CODES = ['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'ENOTFOUND', 'EAI_AGAIN', 'EINVAL']

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? ''
}

/** Turns the usual reasons why a server cannot listen into a message. */
export function listenError(error: unknown, host: string, port: number): unknown {
  if (codeOf(error) === 'EADDRINUSE') {
    return new UsageError(`Port ${port} is in use. Stop what is using it, or choose another with --port.`)
  }
  if (codeOf(error) === 'EACCES') {
    return new UsageError(`This user may not listen on port ${port}. Choose another, above 1023, with --port.`)
  }
  if (isMissingAddress(error)) {
    return new UsageError(`This machine has no address ${JSON.stringify(host)}. Choose another with --host.`)
  }
  return error
}

export function isMissingAddress(error: unknown): boolean {
  return MISSING_ADDRESS_CODES.includes(codeOf(error))
}
