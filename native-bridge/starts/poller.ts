import { processCpuTime } from '../calls/clock.ts';
import { NewIds } from '../proc/new-ids.ts';
import { listPids, readStat } from '../proc/stat.ts';

// Notices new programs without privilege. An idle machine costs one read of /proc/loadavg a turn.

export const POLL_MS = 250;
/** An exec that comes long after its fork is found by a sweep this often. */
const SWEEP_MS = 6000;

interface Seen {
  cpuTime: number;
  /** Changes with an exec or a new name. Unknown until the process is first seen to run. */
  image?: string;
}

export class StartPoller {
  private readonly seen = new Map<number, Seen>();
  /** Processes that are followed on every turn, each with the time at which that ends. */
  private readonly young = new Map<number, number>();
  private readonly newIds = new NewIds();
  private sweepAt = performance.now() + SWEEP_MS;

  constructor() {
    for (const pid of listPids()) this.seen.set(pid, { cpuTime: processCpuTime(pid) });
  }

  /** The processes that may have become another program since the last call. */
  poll(now: number = performance.now()): number[] {
    const found: number[] = [];
    for (const [pid, until] of this.young) {
      if (this.hasRun(pid)) found.push(pid);
      if (now > until) this.young.delete(pid);
    }
    for (const pid of this.newIds.take()) {
      if (this.seen.has(pid)) {
        // A known ID may have a new owner.
        if (this.hasRun(pid)) found.push(pid);
        continue;
      }
      // A thread has no process clock, so this also passes over the IDs of threads.
      const cpuTime = processCpuTime(pid);
      if (cpuTime < 0) continue;
      this.seen.set(pid, { cpuTime });
      this.young.set(pid, now + SWEEP_MS);
      found.push(pid);
    }
    if (now >= this.sweepAt) {
      this.sweepAt = now + SWEEP_MS;
      for (const [pid, seen] of this.seen)
        if (this.hasRun(pid) && hasNewImage(pid, seen)) found.push(pid);
    }
    return found;
  }

  private hasRun(pid: number): boolean {
    const seen = this.seen.get(pid);
    const cpuTime = processCpuTime(pid);
    if (cpuTime < 0) {
      this.seen.delete(pid);
      this.young.delete(pid);
    }
    if (!seen || cpuTime < 0 || cpuTime === seen.cpuTime) return false;
    seen.cpuTime = cpuTime;
    return true;
  }
}

function hasNewImage(pid: number, seen: Seen): boolean {
  const [before, stat] = [seen.image, readStat(pid)];
  seen.image = `${stat?.start} ${stat?.stackStart} ${stat?.comm}`;
  return seen.image !== before;
}
