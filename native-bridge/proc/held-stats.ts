import { closeSync, openSync, readSync } from 'node:fs';
import { parseStat, readStat, type Stat } from './stat.ts';

/** Well within an open-file limit of 1,024, of which Chromium wants its part. */
const HELD_MAX = 256;

const line = Buffer.allocUnsafeSlow(2048);

/** Keeps the stat files of busy processes open, which halves the cost of reading them. */
export class HeldStats {
  private readonly descriptors = new Map<number, number>();

  /** A held file stays with its process: it gives null once that is gone, whoever has the PID. */
  read(pid: number): Stat | null {
    try {
      let fd = this.descriptors.get(pid);
      if (fd === undefined) {
        if (this.descriptors.size >= HELD_MAX) return readStat(pid);
        fd = openSync(`/proc/${pid}/task/${pid}/stat`, 'r');
        this.descriptors.set(pid, fd);
      }
      const stat = parseStat(line, readSync(fd, line, 0, line.length, 0));
      return stat && stat.threads > 0 ? stat : null;
    } catch {
      this.release(pid);
      return readStat(pid);
    }
  }

  release(pid: number): void {
    const fd = this.descriptors.get(pid);
    if (fd !== undefined) closeSync(fd);
    this.descriptors.delete(pid);
  }
}
