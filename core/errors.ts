/** The errno name that Node gives a failed system call, such as "ENOENT". */
export function errnoCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}
