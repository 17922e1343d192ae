import type { ThreadResult, Warning } from '../../core/change/report.ts';
import { explainRefusal, isPermissionErrno } from '../../core/permissions/refusal.ts';
import { describeChange, formatSetting, sameSetting } from '../../core/settings/full-change.ts';
import {
  keysOf,
  pick,
  type SettingKey,
  type ThreadSettings,
} from '../../core/settings/settings.ts';
import { isStillAlive, readThreadSettings } from '../../native-bridge/thread-settings.ts';
import { type Job, untouchedBy } from './jobs.ts';
import type { LeverJob } from './lever-jobs.ts';
import type { Attempt } from './writer.ts';

type Verdict = Pick<ThreadResult, 'outcome' | 'errno' | 'message'>;

export function resultBase(
  { process, thread }: Job,
  setting: SettingKey,
): Omit<ThreadResult, 'outcome'> {
  const { pid, tid } = thread.task;
  return { pid, tid, name: process.name, setting, before: formatSetting(setting, thread.settings) };
}

/** The value that the kernel reports decides. The errno only explains. */
function judge(attempt: Attempt, setting: SettingKey, now: ThreadSettings): Verdict {
  const { job, refusals, helperProblem } = attempt;
  const moved = !sameSetting(setting, job.thread.settings, now);
  const step = job.steps.find((candidate) => candidate.setting === setting);
  if (!step) return { outcome: 'unchanged' };
  if (sameSetting(setting, job.change, now)) return { outcome: 'applied' };

  const errno = refusals?.[setting];
  if (errno) {
    const cause = explainRefusal(setting, errno, step.obstacle);
    const message = helperProblem ? `${cause} ${helperProblem}` : cause;
    return { outcome: isPermissionErrno(errno) ? 'denied' : 'failed', errno, message };
  }
  if (helperProblem) return { outcome: 'failed', message: helperProblem };
  const reported = describeChange(pick(now, [setting]));
  if (setting === 'cpus' && now.cpus.every((cpu) => job.change.cpus?.includes(cpu))) {
    return {
      outcome: moved ? 'applied' : 'unchanged',
      message: `Its cpuset leaves it ${reported}.`,
    };
  }
  return {
    outcome: 'failed',
    message: `The kernel took the change but now reports ${reported}: something changed it again.`,
  };
}

export function readBack(attempt: Attempt): ThreadResult[] {
  const { job } = attempt;
  const now = readThreadSettings(job.thread.task.tid, untouchedBy(job));
  const isGone = !now || !attempt.refusals || !isStillAlive(job.thread.task);
  return keysOf(job.change).map((setting) => ({
    ...resultBase(job, setting),
    ...(isGone
      ? { outcome: 'gone', errno: 'ESRCH', message: 'It has ended.' }
      : { ...judge(attempt, setting, now), value: formatSetting(setting, now) }),
  }));
}

/** What a real run is expected to give. */
export function predictResults(job: Job, elevating: boolean): ThreadResult[] {
  return keysOf(job.change).map((setting) => {
    const base = {
      ...resultBase(job, setting),
      value: formatSetting(setting, job.thread.settings),
    };
    const step = job.steps.find((candidate) => candidate.setting === setting);
    if (!step) return { ...base, outcome: 'unchanged', access: 'allowed', reversible: true };
    const { obstacle } = step;
    const planned = {
      ...base,
      access: obstacle?.access ?? 'allowed',
      reversible: !step.wayBack,
    } as const;
    if (!obstacle || (elevating && obstacle.access === 'needs-admin')) {
      return { ...planned, outcome: 'applied', message: obstacle?.reason };
    }
    const outcome = isPermissionErrno(obstacle.errno) ? 'denied' : 'failed';
    return { ...planned, outcome, errno: obstacle.errno, message: obstacle.reason };
  });
}

export function oneWayWarnings(
  jobs: readonly Job[],
  levers: readonly LeverJob[],
  results: readonly ThreadResult[],
): Warning[] {
  const applied = new Set(
    results.flatMap(({ outcome, tid, setting }) =>
      outcome === 'applied' ? `${tid} ${setting}` : [],
    ),
  );
  const isOneWay =
    jobs.some(({ thread, steps }) =>
      steps.some(({ setting, wayBack }) => wayBack && applied.has(`${thread.task.tid} ${setting}`)),
    ) ||
    levers.some(({ witness, key, wayBack }) => wayBack && applied.has(`${witness.tid} ${key}`));
  return isOneWay ? [{ code: 'one-way', message: 'Taking this back needs an administrator.' }] : [];
}
