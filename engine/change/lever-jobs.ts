// Plans the change of a group's lever, and reads back what became of it.
import type { ThreadResult } from '../../core/change/report.ts';
import type { TaskId } from '../../core/change/target.ts';
import { uniqueBy } from '../../core/collections.ts';
import { leverObstacle } from '../../core/permissions/lever-rules.ts';
import { explainRefusal, isPermissionErrno } from '../../core/permissions/refusal.ts';
import { impossible, type Obstacle } from '../../core/permissions/situation.ts';
import { describeChange, formatSetting, sameSetting } from '../../core/settings/full-change.ts';
import { type LeverChange, type LeverKey, leverKeysOf } from '../../core/settings/levers.ts';
import { userName } from '../../native-bridge/accounts.ts';
import { leverGroupOf, type LeverRefusal, readLever } from '../../native-bridge/levers.ts';
import { readLimits } from '../../native-bridge/proc/limits.ts';
import { readCaller } from '../../native-bridge/proc/self.ts';
import type { ResolvedProcess } from './resolve.ts';

export interface LeverJob {
  key: LeverKey;
  /** The member through which the group is reached. */
  process: ResolvedProcess;
  witness: TaskId;
  /** Null where the process has no such group. */
  group: string | null;
  before: LeverChange;
  wanted: LeverChange;
  isPending: boolean;
  /** It follows a priority, and was not asked for by name. */
  isImplied?: boolean;
  obstacle: Obstacle | null;
  wayBack: Obstacle | null;
}

export interface LeverAttempt {
  job: LeverJob;
  refusal: LeverRefusal | null;
  helperProblem?: string;
}

export async function planLever(
  key: LeverKey,
  process: ResolvedProcess,
  change: LeverChange,
): Promise<LeverJob> {
  const { pid, stat, threads } = process;
  const base = {
    key,
    process,
    witness: threads[0]?.task ?? { pid, tid: pid, start: stat.start },
    wanted: { [key]: change[key] },
  };
  const group = leverGroupOf(key, pid);
  const before = group.ok && (await readLever(key, pid, group.value.id));
  if (!group.ok || !before) {
    const obstacle = impossible(
      group.ok ? 'It has ended.' : group.error,
      group.ok ? 'ESRCH' : 'ENOTSUP',
    );
    return { ...base, group: null, before: {}, isPending: false, obstacle, wayBack: null };
  }
  const { id, owner } = group.value;
  const situation = {
    caller: readCaller(),
    niceLimit: readLimits(globalThis.process.pid).nice,
    owner: owner === null ? null : { uid: owner, name: userName(owner) },
  };
  const isPending = !sameSetting(key, before, change);
  return {
    ...base,
    group: id,
    before,
    isPending,
    obstacle: isPending ? leverObstacle(base.wanted, situation) : null,
    wayBack: isPending ? leverObstacle(before, situation) : null,
  };
}

/** One job for each group that the processes are in. */
export async function planNamedLevers(
  processes: readonly ResolvedProcess[],
  change: LeverChange,
): Promise<LeverJob[]> {
  const jobs: LeverJob[] = [];
  for (const key of leverKeysOf(change)) {
    const witnesses = uniqueBy(processes, ({ pid }) => {
      const group = leverGroupOf(key, pid);
      return group.ok ? group.value.id : pid;
    });
    for (const witness of witnesses) jobs.push(await planLever(key, witness, change));
  }
  return jobs;
}

export function leverResultBase({
  key,
  process,
  witness,
  before,
}: LeverJob): Omit<ThreadResult, 'outcome'> {
  return {
    pid: process.pid,
    tid: witness.tid,
    name: process.name,
    setting: key,
    before: formatSetting(key, before) || undefined,
  };
}

function refused({ errno, reason }: Obstacle): Pick<ThreadResult, 'outcome' | 'errno' | 'message'> {
  const otherwise = errno === 'ESRCH' ? 'gone' : 'failed';
  return { outcome: isPermissionErrno(errno) ? 'denied' : otherwise, errno, message: reason };
}

export function predictLever(job: LeverJob, elevating: boolean): ThreadResult {
  const { obstacle, wayBack, isPending } = job;
  const base = {
    ...leverResultBase(job),
    access: obstacle?.access ?? 'allowed',
    reversible: !wayBack,
  } as const;
  if (obstacle && !(elevating && obstacle.access === 'needs-admin'))
    return { ...base, ...refused(obstacle) };
  return { ...base, outcome: isPending ? 'applied' : 'unchanged', message: obstacle?.reason };
}

export async function readLeverBack({
  job,
  refusal,
  helperProblem,
}: LeverAttempt): Promise<ThreadResult> {
  const { key, group, obstacle } = job;
  const base = leverResultBase(job);
  if (!job.isPending)
    return obstacle
      ? { ...base, ...refused(obstacle) }
      : { ...base, outcome: 'unchanged', value: base.before };
  const now = await readLever(key, job.process.pid, group ?? '');
  if (!now || refusal?.errno === 'ESRCH')
    return { ...base, ...refused(impossible('It has ended.', 'ESRCH')) };
  const value = formatSetting(key, now);
  // Seen from outside another user's systemd, a weight of 100 and none at all look the same.
  if (
    sameSetting(key, now, job.wanted) ||
    (!refusal && value === 'default' && job.wanted.cpuWeight === 100)
  )
    return { ...base, outcome: 'applied', value };
  if (!refusal)
    return {
      ...base,
      outcome: 'failed',
      value,
      message: `It now has ${describeChange(now)}: something changed it again.`,
    };
  const cause = refusal.message ?? explainRefusal(key, refusal.errno, obstacle);
  return {
    ...base,
    value,
    ...refused(impossible(helperProblem ? `${cause} ${helperProblem}` : cause, refusal.errno)),
  };
}
