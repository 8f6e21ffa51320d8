/** From the loader to the hooks. */
export type LoaderMessage =
  /** From now on this file is imported at this version, with this text if there is one. */
  | { kind: 'version'; file: string; version: number; text?: string }
  | { kind: 'forget-imports' }
  | { kind: 'report-texts' }

/** From the hooks to the loader. */
export type HookMessage =
  | { kind: 'import'; importer: string; file: string; version: number }
  | { kind: 'missing'; importer: string; wanted?: string }
  /** The file was there to import, but its text could not be had. */
  | { kind: 'unreadable'; file: string }
  | { kind: 'text'; file: string; version: number; text: string }
