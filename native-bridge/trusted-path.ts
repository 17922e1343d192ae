import { lstatSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { printable } from '../core/text.ts';

const GROUP_OR_OTHER_WRITE = 0o022;
const LINKS_MAX = 40;

/**
 * Why a user other than root could decide what is read at this path, or null. Every folder and link
 * on the way counts. An ACL that grants writing shows in the group bits.
 */
export function distrustOf(path: string): string | null {
  const ahead = path.split('/');
  let [current, links] = ['/', 0];
  for (let part = ahead.shift(); part !== undefined; part = ahead.shift()) {
    const next = join(current, part);
    const stats = lstatSync(next, { throwIfNoEntry: false });
    if (!stats) return null;
    if (stats.isSymbolicLink()) {
      if (++links > LINKS_MAX) return 'its symbolic links form a loop';
      const target = readlinkSync(next);
      if (target.startsWith('/')) current = '/';
      ahead.unshift(...target.split('/'));
      continue;
    }
    if (stats.uid !== 0) return `${printable(next)} does not belong to root`;
    if (stats.mode & GROUP_OR_OTHER_WRITE)
      return `${printable(next)} can be written by others than root`;
    current = next;
  }
  return null;
}
