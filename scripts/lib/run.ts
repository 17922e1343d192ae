import { spawnSync, type SpawnSyncOptions } from 'node:child_process';

/** Its output. A failure throws with the end of what it said. */
export function run(program: string, args: readonly string[], options?: SpawnSyncOptions): string {
  const { status, error, stdout, stderr } = spawnSync(program, args, {
    maxBuffer: 1 << 28,
    ...options,
  });
  if (status === 0) return String(stdout);
  throw new Error(
    `${program} failed: ${error?.message ?? `${String(stdout)}${String(stderr)}`.slice(-3000)}`,
  );
}
