import type { ThreadResult } from '../../core/change/report.ts';
import type { HistoryEntry, RecordedLever } from '../../core/history/entry.ts';
import { undoVerdict } from '../../core/history/undo-rule.ts';
import { describeChange, formatSetting, parseChange } from '../../core/settings/full-change.ts';
import { leverGroupOf } from '../../native-bridge/levers.ts';
import { readBootIdentity } from '../../native-bridge/proc/self.ts';
import { listPids } from '../../native-bridge/proc/stat.ts';
import { planLever, readLeverBack } from '../change/lever-jobs.ts';
import { type ResolvedProcess, resolveTargets } from '../change/resolve.ts';
import type { Writer } from '../change/writer.ts';
import { EARLIER_BOOT } from './undo-plan.ts';

/** Any living member will do: the group outlives the process through which it was changed. */
function findMember({ key, group, pid }: RecordedLever): ResolvedProcess | undefined {
  for (const id of [pid, ...listPids()]) {
    const found = leverGroupOf(key, id);
    const [member] =
      found.ok && found.value.id === group
        ? resolveTargets([{ kind: 'process', id }]).processes
        : [];
    if (member) return member;
  }
  return undefined;
}

async function undoLever(
  lever: RecordedLever,
  writer: Writer,
): Promise<Pick<ThreadResult, 'outcome'> & Partial<ThreadResult>> {
  const original = parseChange({ [lever.key]: lever.before }, []);
  if (!original.ok) return { outcome: 'failed', message: original.error };
  const member = findMember(lever);
  if (!member) return { outcome: 'gone', errno: 'ESRCH', message: 'It has ended.' };
  const job = await planLever(lever.key, member, original.value);
  if (
    undoVerdict({ ...lever, now: formatSetting(lever.key, job.before) }) === 'changed-since' &&
    job.group
  ) {
    return {
      outcome: 'skipped',
      message: `It has been set to ${describeChange(job.before)} since, so it was left alone.`,
    };
  }
  return readLeverBack(await writer.writeLever(job));
}

export async function undoLevers(entry: HistoryEntry, writer: Writer): Promise<ThreadResult[]> {
  const results: ThreadResult[] = [];
  for (const lever of entry.levers) {
    const result =
      entry.boot === readBootIdentity()
        ? await undoLever(lever, writer)
        : ({ outcome: 'skipped', message: EARLIER_BOOT } as const);
    results.push({
      pid: lever.pid,
      tid: lever.pid,
      name: lever.name,
      setting: lever.key,
      ...result,
    });
  }
  return results;
}
