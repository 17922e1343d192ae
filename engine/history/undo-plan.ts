// Works out what taking an entry back comes to, for the tasks as they are now.
import type { ThreadResult } from '../../core/change/report.ts';
import type { HistoryEntry, RecordedProcess, RecordedThread } from '../../core/history/entry.ts';
import { undoVerdict } from '../../core/history/undo-rule.ts';
import { describeChange, formatSetting, parseChange } from '../../core/settings/full-change.ts';
import { type ChangeText, keysOf, pick, type SettingKey } from '../../core/settings/settings.ts';
import { readOnlineCpus } from '../../native-bridge/cpus.ts';
import { readBootIdentity } from '../../native-bridge/proc/self.ts';
import type { Job, Planner } from '../change/jobs.ts';
import { type ResolvedProcess, type ResolvedThread, resolveTargets } from '../change/resolve.ts';

export const EARLIER_BOOT = 'It belongs to an earlier boot or to another PID namespace.';

export interface UndoPlan {
  jobs: Job[];
  /** What needs no call: already restored, ended, or changed by someone else. */
  settled: ThreadResult[];
}

function afterOf(entry: HistoryEntry, thread: RecordedThread): ChangeText {
  return entry.after?.get(thread.tid) ?? entry.change;
}

function changedKeys(entry: HistoryEntry, thread: RecordedThread): SettingKey[] {
  const after = afterOf(entry, thread);
  return keysOf(thread.before).filter((key) => thread.before[key] !== after[key]);
}

class UndoPlanner {
  readonly plan: UndoPlan = { jobs: [], settled: [] };
  private readonly onlineCpus = readOnlineCpus();

  constructor(
    private readonly entry: HistoryEntry,
    private readonly planJob: Planner,
  ) {}

  leave(
    process: RecordedProcess,
    thread: RecordedThread,
    why: Pick<ThreadResult, 'outcome' | 'message' | 'errno'>,
  ): void {
    for (const setting of changedKeys(this.entry, thread)) {
      this.plan.settled.push({
        pid: process.pid,
        tid: thread.tid,
        name: process.name,
        setting,
        ...why,
      });
    }
  }

  /** `model` stands in for what was not recorded, because the thread inherited it. */
  restore(
    process: ResolvedProcess,
    thread: ResolvedThread,
    own: RecordedThread | undefined,
    model: RecordedThread | undefined,
  ): void {
    const restored: ChangeText = {};
    for (const setting of keysOf(this.entry.change)) {
      const source = own?.before[setting] === undefined ? model : own;
      const before = source?.before[setting];
      const after = source && afterOf(this.entry, source)[setting];
      if (before === undefined || after === undefined) continue;

      const value = formatSetting(setting, thread.settings);
      const verdict = undoVerdict({ before, after, now: value });
      const result = { pid: process.pid, tid: thread.task.tid, name: process.name, setting, value };
      if (verdict === 'restore') {
        const parsed = parseChange({ [setting]: before }, this.onlineCpus);
        if (parsed.ok) restored[setting] = before;
        else
          this.plan.settled.push({
            ...result,
            outcome: 'failed',
            message: `The old value no longer applies. ${parsed.error}`,
          });
      } else if (source === own && verdict === 'already') {
        this.plan.settled.push({ ...result, outcome: 'unchanged' });
      } else if (source === own && verdict === 'changed-since') {
        const now = describeChange(pick(thread.settings, [setting]));
        const message = `It has been set to ${now} since, so it was left alone.`;
        this.plan.settled.push({ ...result, outcome: 'skipped', message });
      }
    }
    const change = parseChange(restored, this.onlineCpus);
    if (change.ok) this.plan.jobs.push(...this.planJob(process, thread, change.value));
  }
}

/** Members that a changed member has started since, each with the recorded ancestor it inherited from. */
function heirsOf(
  entry: HistoryEntry,
  bystanders: ReadonlySet<number>,
): [ResolvedProcess, RecordedProcess][] {
  const groups = entry.targets.filter(({ kind }) => !['process', 'thread', 'name'].includes(kind));
  const members = new Map(
    resolveTargets(groups, bystanders).processes.map((member) => [member.pid, member]),
  );
  const recorded = new Map(
    entry.processes.map((process) => [`${process.pid}:${process.start}`, process]),
  );
  const recordOf = ({ pid, stat }: ResolvedProcess): RecordedProcess | undefined =>
    recorded.get(`${pid}:${stat.start}`);

  return [...members.values()].flatMap((member): [ResolvedProcess, RecordedProcess][] => {
    if (recordOf(member) || member.stat.start < entry.ticks) return [];
    let ancestor = members.get(member.stat.ppid);
    for (let depth = 0; ancestor && depth < members.size; depth++) {
      const record = recordOf(ancestor);
      if (record) return [[member, record]];
      ancestor = members.get(ancestor.stat.ppid);
    }
    return [];
  });
}

export function planUndo(
  entry: HistoryEntry,
  planJob: Planner,
  bystanders: ReadonlySet<number>,
): UndoPlan {
  const planner = new UndoPlanner(entry, planJob);
  if (entry.boot !== readBootIdentity()) {
    for (const process of entry.processes) {
      for (const thread of process.threads)
        planner.leave(process, thread, { outcome: 'skipped', message: EARLIER_BOOT });
    }
    return planner.plan;
  }

  for (const record of entry.processes) {
    const [process] = resolveTargets([
      { kind: 'process', id: record.pid, start: record.start },
    ]).processes;
    const unmatched = new Map(
      record.threads.map((thread) => [`${thread.tid}:${thread.start}`, thread]),
    );
    const model = record.whole ? record.threads[0] : undefined;
    for (const thread of process?.threads ?? []) {
      const key = `${thread.task.tid}:${thread.task.start}`;
      if (process) planner.restore(process, thread, unmatched.get(key), model);
      unmatched.delete(key);
    }
    const message = process ? 'Some of its threads have ended.' : 'It has ended.';
    for (const thread of unmatched.values()) {
      planner.leave(record, thread, { outcome: 'gone', errno: 'ESRCH', message });
    }
  }
  for (const [heir, ancestor] of heirsOf(entry, bystanders)) {
    for (const thread of heir.threads)
      planner.restore(heir, thread, undefined, ancestor.threads[0]);
  }
  return planner.plan;
}
