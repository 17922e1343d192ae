import { processCpuTime } from '../calls/clock.ts';
import { readNewestPid, readSystemCounters } from '../proc/counters.ts';
import { listPids, readStat } from '../proc/stat.ts';

// Notices new programs without privilege. An idle machine costs one read of /proc/loadavg a turn.

export const POLL_MS = 220;
/** An exec that comes long after its fork is found by a sweep this often. */
const SWEEP_MS = 6000;
/** Up to this many new IDs are cheaper to try one by one than /proc is to list. */
const PROBES_MAX = 1000;

interface Seen {
  cpuTime: number;
  /** Changes with an exec or a new name. Unknown until the process is first seen to run. */
  image?: string;
}

export class StartPoller {
  private readonly seen = new Map<number, Seen>();
  /** Processes that are followed on every turn, each with the time at which that ends. */
  private readonly young = new Map<number, number>();
  private newest = readNewestPid();
  private unborn: number[] = [];
  private sweepAt = performance.now() + SWEEP_MS;
  private forks = readSystemCounters().forks;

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
    const admit = (pid: number): boolean => {
      // A thread has no process clock, so this also passes over the IDs of threads.
      const cpuTime = processCpuTime(pid);
      if (cpuTime < 0) return false;
      this.seen.set(pid, { cpuTime });
      this.young.set(pid, now + SWEEP_MS);
      return found.push(pid) > 0;
    };
    // An ID is handed out a moment before its process exists, so each gets a second try.
    this.unborn.forEach(admit);
    this.unborn = this.newIds().filter((pid) => !admit(pid));
    if (now >= this.sweepAt) {
      this.sweepAt = now + SWEEP_MS;
      for (const [pid, seen] of this.seen)
        if (this.hasRun(pid) && hasNewImage(pid, seen)) found.push(pid);
      const { forks } = readSystemCounters();
      if (forks !== this.forks) this.unlisted().forEach(admit);
      this.forks = forks;
    }
    return found;
  }

  private unlisted(): number[] {
    return listPids().filter((pid) => !this.seen.has(pid));
  }

  private newIds(): number[] {
    const [before, newest] = [this.newest, readNewestPid()];
    if (newest === before) return [];
    this.newest = newest;
    const count = newest - before;
    if (count > 0 && count <= PROBES_MAX)
      return Array.from({ length: count }, (_, index) => before + index + 1);
    // The IDs may have wrapped around, and a known one may have a new owner.
    const isFresh = (pid: number): boolean =>
      count > 0 ? pid > before && pid <= newest : pid > before || pid <= newest;
    return listPids().filter((pid) => isFresh(pid) || !this.seen.has(pid));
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
