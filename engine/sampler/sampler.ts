// Reads only what changed. A process's CPU clock costs a tenth of its stat file, and a process whose
// clock stands still has not touched its own state. What others can change is caught by a slow sweep.
import type { ProcessRow } from '../../core/process.ts';
import type { Governance } from '../../core/rules/standing.ts';
import { NO_INTEREST, type Interest, type RowPatch, type SampleDelta } from '../../core/sample.ts';
import {
  processCpuTime,
  TICKS_PER_SECOND,
  ticksSinceBoot,
} from '../../native-bridge/calls/clock.ts';
import { readSystemCounters } from '../../native-bridge/proc/counters.ts';
import { listPids, readStat, type Stat } from '../../native-bridge/proc/stat.ts';
import {
  OptionalCounters,
  percentOf,
  readIdentity,
  readRow,
  readSettings,
  statFields,
} from './row-fields.ts';

/** Every process is read again this often, whether it ran or not. */
export const SWEEP_MS = 8000;
/** A new process tends to exec and change its user just after it is first seen. */
const SETTLING_MS = 2500;

/** From this percentage on, a process's wait for a CPU is followed, so that its plot has a past. */
const BUSY_FROM = 10;

/** The fields that decide which rule governs a process, and how it stands with it. */
const RULE_INPUTS = ['name', 'command', 'uid', 'unit', 'ppid', 'settings'];

export type Governor = (row: ProcessRow) => Governance | null;

interface Tracked {
  row: ProcessRow;
  stat: Stat;
  cpuTime: number;
  ranSinceIdentity: boolean;
  settledAt: number;
  sweepAt: number;
  counters: OptionalCounters | null;
}

function patchOf(row: ProcessRow, fields: Partial<ProcessRow>): RowPatch | null {
  const old: Record<string, unknown> = { ...row };
  const changed = Object.entries(fields).filter(([key, value]) =>
    typeof value === 'object'
      ? JSON.stringify(value) !== JSON.stringify(old[key])
      : value !== old[key],
  );
  return changed.length > 0 ? { ...Object.fromEntries(changed), pid: row.pid } : null;
}

export class Sampler {
  private readonly tracked = new Map<number, Tracked>();
  private readonly bootTimeMs = Date.now() - (ticksSinceBoot() * 1000) / TICKS_PER_SECOND;
  private interest = NO_INTEREST;
  private watched = new Set<number>();
  private expanded = new Set<number>();
  private inspected = new Set<number>();
  private sampledAt: number | null = null;
  private listedAt = 0;
  private forks = -1;
  private governor: Governor | null = null;

  /** `list` narrows the sampler to some processes. */
  constructor(private readonly list: () => readonly number[] = listPids) {}

  rows(): ProcessRow[] {
    return [...this.tracked.values()].map(({ row }) => row);
  }

  /** Returns the processes whose rows are out of date under the new interest. */
  setInterest(interest: Interest): number[] {
    const opened = interest.expanded.filter((pid) => !this.expanded.has(pid));
    if (
      interest.diskRate !== this.interest.diskRate ||
      interest.cpuWait !== this.interest.cpuWait
    ) {
      for (const tracked of this.tracked.values()) tracked.counters = null;
    }
    this.interest = interest;
    this.watched = new Set(interest.watched);
    this.expanded = new Set(interest.expanded);
    this.inspected = new Set(interest.inspected);
    return opened;
  }

  govern(governor: Governor | null): SampleDelta {
    const delta: SampleDelta = { removed: [], added: [], changed: [] };
    this.governor = governor;
    for (const tracked of this.tracked.values()) {
      const rule = governor?.(tracked.row) ?? null;
      if (rule || tracked.row.rule) this.commit(tracked, { rule }, delta);
    }
    return delta;
  }

  /** `now` is in milliseconds on a monotonic clock. */
  sample(now: number = performance.now()): SampleDelta {
    const elapsedMs = this.sampledAt === null ? null : Math.max(1, now - this.sampledAt);
    this.sampledAt = now;
    const delta: SampleDelta = { removed: [], added: [], changed: [] };
    // Counted before the listing, so that a fork during this sample is noticed by the next.
    const { forks } = readSystemCounters();

    for (const [pid, tracked] of this.tracked) {
      if (!this.update(tracked, now, elapsedMs ?? 1, delta)) {
        this.tracked.delete(pid);
        delta.removed.push(pid);
      }
    }
    this.followOrphans(delta);

    if (forks !== this.forks || delta.removed.length > 0 || now - this.listedAt >= SWEEP_MS) {
      this.forks = forks;
      this.listedAt = now;
      for (const pid of this.list()) {
        if (!this.tracked.has(pid)) this.add(pid, now, elapsedMs, delta);
      }
    }
    return delta;
  }

  /** Reads settings and threads at once, between samples, and leaves the rates as they are. */
  reread(pids: Iterable<number>): SampleDelta {
    const delta: SampleDelta = { removed: [], added: [], changed: [] };
    for (const pid of pids) {
      const tracked = this.tracked.get(pid);
      const stat = readStat(pid);
      const settings = stat && readSettings(stat);
      if (!tracked || !settings || stat.start !== tracked.stat.start) continue;
      const fields: Partial<ProcessRow> = { settings };
      if (this.expanded.has(pid)) {
        const known = new Map(tracked.row.threads?.map(({ tid, cpu }) => [tid, cpu]));
        fields.threads = new OptionalCounters()
          .threads(pid, 1)
          .map((thread) => ({ ...thread, cpu: known.get(thread.tid) ?? 0 }));
      }
      this.commit(tracked, fields, delta);
    }
    return delta;
  }

  private add(pid: number, now: number, elapsedMs: number | null, delta: SampleDelta): void {
    // The clock first: whatever the process does after this moves it.
    const cpuTime = processCpuTime(pid);
    const stat = cpuTime < 0 ? null : readStat(pid);
    const row = stat && readRow(stat, this.bootTimeMs);
    if (!stat || !row) return;
    const ageMs = ((ticksSinceBoot() - stat.start) * 1000) / TICKS_PER_SECOND;
    if (elapsedMs !== null) row.cpu = percentOf(cpuTime, Math.max(elapsedMs, ageMs));
    row.rule = this.governor?.(row) ?? null;
    this.tracked.set(pid, {
      row,
      stat,
      cpuTime,
      ranSinceIdentity: false,
      settledAt: now + SETTLING_MS - ageMs,
      // Spread over the period, so that every sample does an equal part of the sweep.
      sweepAt: now + ((this.tracked.size * 997) % SWEEP_MS),
      counters: null,
    });
    delta.added.push(row);
  }

  /** False if the process has ended, or another has its PID. */
  private update(tracked: Tracked, now: number, elapsedMs: number, delta: SampleDelta): boolean {
    const { row } = tracked;
    const cpuTime = processCpuTime(row.pid);
    if (cpuTime < 0) return false;
    const ran = cpuTime !== tracked.cpuTime;
    const isSwept = now >= tracked.sweepAt;
    const isWatched = this.watched.has(row.pid);
    const isExpanded = this.expanded.has(row.pid);
    const { diskRate } = this.interest;
    let cpuWait = this.interest.cpuWait || this.inspected.has(row.pid);
    const hasFigures = row.cpu || row.diskRate || row.cpuWait || row.threads;
    const lacksCounters = (diskRate || cpuWait) && !tracked.counters;
    if (!ran && !isSwept && !isWatched && !isExpanded && !hasFigures && !lacksCounters) return true;

    const stat = readStat(row.pid);
    if (stat?.start !== row.start) return false;
    const fields: Partial<ProcessRow> = statFields(stat);
    fields.cpu = percentOf(cpuTime - tracked.cpuTime, elapsedMs);

    cpuWait ||= fields.cpu + (row.cpuWait ?? 0) >= BUSY_FROM;
    tracked.ranSinceIdentity ||= ran;
    const execed = stat.comm !== tracked.stat.comm || stat.stackStart !== tracked.stat.stackStart;
    const isSettling = now - elapsedMs < tracked.settledAt;
    if (execed || (isSwept && isWatched) || (tracked.ranSinceIdentity && (isSwept || isSettling))) {
      Object.assign(fields, readIdentity(stat));
      tracked.ranSinceIdentity = false;
    }
    if (isSwept || isWatched || isExpanded || execed || stat.nice !== tracked.stat.nice) {
      fields.settings = readSettings(stat) ?? row.settings;
    }
    if (diskRate || cpuWait || isExpanded) tracked.counters ??= new OptionalCounters();
    else tracked.counters = null;
    fields.diskRate = diskRate ? (tracked.counters?.diskRate(row.pid, elapsedMs) ?? null) : null;
    fields.cpuWait = cpuWait ? (tracked.counters?.cpuWait(stat, elapsedMs) ?? null) : null;
    fields.threads = isExpanded ? (tracked.counters?.threads(row.pid, elapsedMs) ?? null) : null;

    if (isSwept) tracked.sweepAt += SWEEP_MS * (Math.floor((now - tracked.sweepAt) / SWEEP_MS) + 1);
    tracked.stat = stat;
    tracked.cpuTime = cpuTime;
    this.commit(tracked, fields, delta);
    return true;
  }

  /** A sleeper gets a new parent without running, as soon as the old one exits. */
  private followOrphans(delta: SampleDelta): void {
    const ended = new Set(delta.removed);
    for (const { pid, state } of delta.changed) if (state === 'Z') ended.add(pid);
    if (ended.size === 0) return;
    for (const tracked of this.tracked.values()) {
      const stat = ended.has(tracked.row.ppid) ? readStat(tracked.row.pid) : null;
      if (stat?.start === tracked.row.start) this.commit(tracked, { ppid: stat.ppid }, delta);
    }
  }

  private commit(tracked: Tracked, fields: Partial<ProcessRow>, delta: SampleDelta): void {
    let patch = patchOf(tracked.row, fields);
    // A refusal in the daemon changes nothing here, so a rule that waits is asked about again.
    if (
      this.governor &&
      (tracked.row.rule?.state === 'waiting' || RULE_INPUTS.some((key) => patch && key in patch))
    ) {
      patch = patchOf(tracked.row, { ...patch, rule: this.governor({ ...tracked.row, ...patch }) });
    }
    if (!patch) return;
    tracked.row = { ...tracked.row, ...patch };
    delta.changed.push(patch);
  }
}
