import { existsSync, openSync, readSync, statfsSync } from 'node:fs';
import { memoised } from '../../core/collections.ts';

const PROC_SUPER_MAGIC = 0x9fa0;

const line = Buffer.alloc(128);

/** Asked often, so it stays open. Null where a container puts a made-up file in its place. */
const loadavg = memoised(() => {
  const isReal =
    existsSync('/proc/loadavg') && statfsSync('/proc/loadavg').type === PROC_SUPER_MAGIC;
  return isReal ? openSync('/proc/loadavg', 'r') : null;
});

function readField(index: number): number {
  const fd = loadavg(null);
  const text = fd === null ? '' : line.toString('latin1', 0, readSync(fd, line, 0, line.length, 0));
  return parseInt(text.split(' ')[index] ?? '', 10);
}

/** The threads of the whole machine that run or wait for a CPU, or NaN. */
export function readRunnableCount(): number {
  return readField(3);
}

/** The last ID that this PID namespace handed out, or NaN. */
export function readNewestId(): number {
  return readField(4) || NaN;
}
