import { mkdirSync, readFileSync, renameSync, unlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { memoised } from '../core/collections.ts';
import { readBootIdentity } from '../native-bridge/proc/self.ts';

// Small JSON files that only say what is so at this moment. Losing one loses nothing of the user's.

const VERSION = 1;
const bootIdentity = memoised(readBootIdentity);

/** Null unless it was written in this boot and PID namespace. */
export function readState<T>(path: string): T | null {
  try {
    const stored: { version: number; boot: string; state: T } = JSON.parse(
      readFileSync(path, 'utf8'),
    );
    return stored.version === VERSION && stored.boot === bootIdentity(null) ? stored.state : null;
  } catch {
    return null;
  }
}

/** False if it cannot be written. It is not synced: after a crash it describes nothing anyway. */
export function writeState(path: string, state: unknown): boolean {
  const draft = `${path}.${process.pid}`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, JSON.stringify({ version: VERSION, boot: bootIdentity(null), state }));
    renameSync(draft, path);
    return true;
  } catch {
    return false;
  }
}

export function removeState(path: string): void {
  try {
    unlinkSync(path);
  } catch {
    // Gone already, or on a disk that takes no change.
  }
}
