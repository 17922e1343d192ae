// The one path of every change: resolve, plan, record, apply, read back.
import { type Danger, dangersOf } from '../../core/change/dangers.ts';
import {
  detailsOf,
  headlineOf,
  type Report,
  statusOf,
  type ThreadResult,
  type Warning,
} from '../../core/change/report.ts';
import type { Target } from '../../core/change/target.ts';
import { describeChange, type FullChange, fullKeysOf } from '../../core/settings/full-change.ts';
import { grantsRealtime, keysOf, pick } from '../../core/settings/settings.ts';
import { kindOf, othersIn } from '../../core/share/reasons.ts';
import { userName } from '../../native-bridge/accounts.ts';
import { readProgram } from '../../native-bridge/proc/program.ts';
import { isKernelThread } from '../../native-bridge/proc/stat.ts';
import type { Engine } from '../engine.ts';
import { memberFinder } from '../share/members.ts';
import { type Carried, carryOut, type Plan } from './carry-out.ts';
import { type EffectPlan, type EffectRequest, planEffect } from './effect.ts';
import { createPlanner, planJobs } from './jobs.ts';
import { leverResultBase, predictLever } from './lever-jobs.ts';
import { oneWayWarnings, predictResults, resultBase } from './read-back.ts';
import { type Missing, resolveTargets } from './resolve.ts';
import { subjectOf } from './subject.ts';

export interface ChangeRequest extends EffectRequest {
  targets: readonly Target[];
  /** Whether a password may be asked for. */
  elevate: boolean;
  /** `true` agrees to any danger beforehand. A function is asked when there is one. */
  confirm: true | ((question: string, dangers: Danger[]) => Promise<boolean>);
  dryRun?: boolean;
}

function missingResults(missing: readonly Missing[], change: FullChange): ThreadResult[] {
  return missing.flatMap(({ target, message }) =>
    fullKeysOf(change).map((setting): ThreadResult => {
      const isTask =
        target.kind === 'process' || target.kind === 'tree' || target.kind === 'thread';
      const tid = isTask ? target.id : null;
      const pid = target.kind === 'thread' ? null : tid;
      return { pid, tid, name: null, setting, outcome: 'gone', errno: 'ESRCH', message };
    }),
  );
}

function dangersIn({ targets, jobs, levers, change }: Plan, { dragged }: EffectPlan): Danger[] {
  const pending = jobs.filter((job) => job.steps.length > 0);
  const membersOf = memberFinder();
  const levered = levers.flatMap(({ key, group, process, isPending }) =>
    isPending && group ? membersOf(key, group, process.pid).leaders : [],
  );
  const touched = [
    ...new Set(pending.map((job) => job.process)),
    ...levered.map((stat) => ({ stat, name: readProgram(stat).name })),
  ];
  if (touched.length === 0) return [];
  const dangers = dangersOf({
    processes: touched.map(({ name, stat }) => ({
      pid: stat.id,
      name,
      kernel: isKernelThread(stat),
    })),
    wholeUsers: targets.flatMap((target) => (target.kind === 'user' ? userName(target.id) : [])),
    grantsRealtime: pending.some((job) => grantsRealtime(job.change, job.thread.settings)),
    resetOnFork: change.resetOnFork,
  });
  const message = `To make it count, its whole ${kindOf(dragged[0])} has to change, and with it ${othersIn(dragged)}.`;
  return dragged.length > 0 ? [...dangers, { code: 'other-processes', message }] : dangers;
}

function confirmationWarnings(dangers: readonly Danger[]): Warning[] {
  return dangers.map(({ message }) => ({ code: 'needs-confirmation', message }));
}

function declined({ jobs, levers }: Plan, dangers: readonly Danger[]): Carried {
  const bases = [
    ...jobs.flatMap((job) => keysOf(job.change).map((setting) => resultBase(job, setting))),
    ...levers.map(leverResultBase),
  ];
  return {
    id: null,
    results: bases.map((base) => ({
      ...base,
      outcome: 'skipped',
      message: 'The change was not confirmed.',
    })),
    warnings: confirmationWarnings(dangers),
  };
}

function predicted({ jobs, levers, elevate }: Plan, toConfirm: readonly Danger[]): Carried {
  const results = [
    ...jobs.flatMap((job) => predictResults(job, elevate)),
    ...levers.map((job) => predictLever(job, elevate)),
  ];
  return {
    id: null,
    results,
    warnings: [...confirmationWarnings(toConfirm), ...oneWayWarnings(jobs, levers, results)],
  };
}

/** Says so when levers moved that nobody named. */
function followingNote(
  { levers }: Plan,
  results: readonly ThreadResult[],
  dryRun: boolean | undefined,
): string {
  const applied = new Set(
    results.flatMap(({ outcome, pid, setting }) =>
      outcome === 'applied' ? `${pid} ${setting}` : [],
    ),
  );
  const moved = levers.filter(
    ({ isImplied, key, process }) => isImplied && applied.has(`${process.pid} ${key}`),
  );
  const [first] = moved;
  if (!first) return '';
  const kind = kindOf({ lever: first.key });
  const whose =
    moved.length > 1
      ? `${moved.length} ${kind}s ${dryRun ? 'would be' : 'were'}`
      : `its ${kind} ${dryRun ? 'would be' : 'was'}`;
  return ` To make it count, ${whose} set to ${describeChange(first.wanted).replace('session ', '')} too.`;
}

async function runChange(engine: Engine, request: ChangeRequest): Promise<Report> {
  const { change, confirm, elevate, dryRun, becomes } = request;
  const resolution = resolveTargets(request.targets, engine.bystanders());
  const subject = becomes ?? subjectOf(request.targets, resolution.processes);
  const description = describeChange(change);
  const processes = resolution.processes.map((process) =>
    becomes ? { ...process, name: becomes, whole: true } : process,
  );
  const jobs = planJobs(processes, pick(change, keysOf(change)), createPlanner(elevate));
  const effect = await planEffect(engine, processes, jobs, request);
  const plan: Plan = {
    subject,
    targets: resolution.pinned,
    change,
    elevate,
    jobs,
    levers: effect.levers,
  };
  const dangers = confirm === true ? [] : dangersIn(plan, effect);

  let carried: Carried;
  if (dryRun) {
    carried = predicted(plan, dangers);
  } else if (confirm === true || dangers.length === 0) {
    carried = await carryOut(engine, plan);
  } else if (await confirm(`Set ${subject} to ${description}?`, dangers)) {
    // The answer took time, so start over, with the very tasks that the question was about.
    const targets = [...resolution.pinned, ...resolution.missing.map(({ target }) => target)];
    return runChange(engine, { ...request, targets, confirm: true });
  } else {
    carried = declined(plan, dangers);
  }

  const results = [...carried.results, ...missingResults(resolution.missing, change)];
  const status = statusOf(results);
  const phrases = {
    done: `${dryRun ? 'would be ' : ''}set to ${description}`,
    already: `already set to ${description}`,
    notDone: dryRun ? 'would not be changed' : 'not changed',
  };
  return {
    id: carried.id,
    results,
    status,
    headline: headlineOf(subject, phrases, results) + followingNote(plan, results, dryRun),
    details: detailsOf(results),
    // What was not done has no effect to speak of.
    warnings: [...(status === 'failed' ? [] : effect.warnings), ...carried.warnings],
    offer: status === 'failed' ? undefined : effect.offer,
  };
}

export function applyChange(engine: Engine, request: ChangeRequest): Promise<Report> {
  return engine.inTurn(() => runChange(engine, request));
}
