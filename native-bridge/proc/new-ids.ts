import { existsSync, openSync, readSync, statfsSync } from 'node:fs';
import { memoised } from '../../core/collections.ts';
import { listPids } from './stat.ts';

const PROC_SUPER_MAGIC = 0x9fa0;
/** Up to this many new IDs are cheaper to try one by one than /proc is to list. */
const PROBES_MAX = 500;

const line = Buffer.alloc(128);

/** Asked often, so it stays open. Null where a container puts a made-up file in its place. */
const loadavg = memoised(() => {
  const isReal =
    existsSync('/proc/loadavg') && statfsSync('/proc/loadavg').type === PROC_SUPER_MAGIC;
  return isReal ? openSync('/proc/loadavg', 'r') : null;
});

/** The last ID that this PID namespace handed out, or NaN. */
function readNewest(): number {
  const fd = loadavg(null);
  const text = fd === null ? '' : line.toString('latin1', 0, readSync(fd, line, 0, line.length, 0));
  return Number(text.slice(text.lastIndexOf(' '))) || NaN;
}

/** Finds new processes without listing /proc. While nothing forks, it costs one read. */
export class NewIds {
  private newest = readNewest();
  private recent: number[] = [];

  /** Every process that has started since the last call is among these. Others may be too. */
  take(): number[] {
    const [before, newest] = [this.newest, readNewest()];
    const count = newest - before;
    const isFew = count >= 0 && count <= PROBES_MAX;
    // An ID is handed out a moment before its process exists, so each gets a second try.
    const again = this.recent;
    const first = isFew ? before + 1 : newest - 15;
    this.newest = newest;
    this.recent = Array.from({ length: newest - first + 1 }, (_, index) => first + index).filter(
      (id) => id > 0,
    );
    return [...again, ...(isFew ? this.recent : listPids())];
  }
}
