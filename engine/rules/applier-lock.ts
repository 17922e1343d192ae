import { closeSync, existsSync, mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import type { Scope } from '../../core/rules/rule.ts';
import { processCpuTime } from '../../native-bridge/calls/clock.ts';
import { tryLock } from '../../native-bridge/calls/file-lock.ts';
import { hasExited, readStat } from '../../native-bridge/proc/stat.ts';
import { readState, removeState, writeState } from '../state-file.ts';
import { rulesStateDirectory } from './places.ts';

export interface ApplierIdentity {
  kind: 'window' | 'daemon';
  pid: number;
  start: number;
}

const identityPath = (scope: Scope): string => join(rulesStateDirectory(scope), 'applier.json');

/** Who applies these rules now. The lock itself is private, or any user could hold the system's. */
export function currentApplier(scope: Scope): ApplierIdentity | null {
  const path = identityPath(scope);
  const applier = existsSync(path) ? readState<ApplierIdentity>(path) : null;
  if (!applier || !(applier.pid > 0)) return null;
  const stat = readStat(applier.pid);
  // Under hidepid only its clock shows that another user's process exists.
  const lives = stat
    ? stat.start === applier.start && !hasExited(stat)
    : processCpuTime(applier.pid) >= 0;
  return lives ? applier : null;
}

function openLock(scope: Scope): number | null {
  const { XDG_RUNTIME_DIR } = process.env;
  const fallback = scope === 'user' && XDG_RUNTIME_DIR ? [join(XDG_RUNTIME_DIR, 'nicety')] : [];
  for (const directory of [rulesStateDirectory(scope), ...fallback]) {
    try {
      mkdirSync(directory, { recursive: true });
      return openSync(join(directory, 'applier.lock'), 'a', 0o600);
    } catch {
      // Home is read-only.
    }
  }
  return null;
}

/** Returns what releases it, or null while another process applies these rules. */
export function takeApplierLock(scope: Scope, kind: ApplierIdentity['kind']): (() => void) | null {
  const fd = openLock(scope);
  if (fd !== null && !tryLock(fd)) {
    closeSync(fd);
    return null;
  }
  writeState(identityPath(scope), { kind, pid: process.pid, start: readStat(process.pid)?.start });
  return () => {
    removeState(identityPath(scope));
    if (fd !== null) closeSync(fd);
  };
}
