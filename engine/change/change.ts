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
import {
  type Change,
  describeChange,
  grantsRealtime,
  keysOf,
  pick,
} from '../../core/settings/settings.ts';
import { userName } from '../../native-bridge/accounts.ts';
import { isKernelThread } from '../../native-bridge/proc/stat.ts';
import type { Engine } from '../engine.ts';
import { Recorder } from '../history/recorder.ts';
import { createPlanner, type Job, planJobs } from './jobs.ts';
import { oneWayWarnings, predictResults, readBack, resultBase } from './read-back.ts';
import { type Missing, type Resolution, resolveTargets } from './resolve.ts';
import { subjectOf } from './subject.ts';
import { type Attempt, Writer } from './writer.ts';

export interface ChangeRequest {
  targets: readonly Target[];
  change: Change;
  /** Whether a password may be asked for. */
  elevate: boolean;
  /** `true` agrees to any danger beforehand. A function is asked when there is one. */
  confirm: true | ((question: string, dangers: Danger[]) => Promise<boolean>);
  dryRun?: boolean;
  /** The program that the target thread is about to exec, and so become the whole of. */
  becomes?: string;
}

/** How often the threads are walked again for ones that started before their creator was changed. */
const WALKS_MAX = 8;

function missingResults(missing: readonly Missing[], change: Change): ThreadResult[] {
  return missing.flatMap(({ target, message }) =>
    keysOf(change).map((setting): ThreadResult => {
      const isTask =
        target.kind === 'process' || target.kind === 'tree' || target.kind === 'thread';
      const tid = isTask ? target.id : null;
      const pid = target.kind === 'thread' ? null : tid;
      return { pid, tid, name: null, setting, outcome: 'gone', errno: 'ESRCH', message };
    }),
  );
}

function dangersIn({ pinned }: Resolution, jobs: readonly Job[], change: Change): Danger[] {
  const pending = jobs.filter((job) => job.steps.length > 0);
  if (pending.length === 0) return [];
  return dangersOf({
    processes: [...new Set(pending.map((job) => job.process))].map(({ pid, name, stat }) => ({
      pid,
      name,
      kernel: isKernelThread(stat),
    })),
    wholeUsers: pinned.flatMap((target) => (target.kind === 'user' ? userName(target.id) : [])),
    grantsRealtime: pending.some((job) => grantsRealtime(job.change, job.thread.settings)),
    resetOnFork: change.resetOnFork,
  });
}

/** Closes the gap in which a member can fork after the last walk. */
async function finishGroups(
  writer: Writer,
  targets: readonly Target[],
  change: Change,
  engine: Engine,
): Promise<void> {
  const groupChange = pick(
    change,
    keysOf(change).filter((key) => key === 'nice' || key === 'io'),
  );
  if (keysOf(groupChange).length === 0) return;
  for (const target of targets) {
    // To the kernel, user 0 means the caller's own user.
    if ((target.kind !== 'pgrp' && target.kind !== 'user') || target.id === 0) continue;
    const witness = resolveTargets([target], engine.bystanders()).processes[0]?.threads[0]?.task;
    if (!witness) continue;
    await writer.finishGroup({
      selector: target.kind,
      id: target.id,
      witness,
      change: groupChange,
    });
  }
}

/** A thread or group member that ended meanwhile is no failure, unless it was named itself. */
function withoutBygones(
  results: readonly ThreadResult[],
  targets: readonly Target[],
): ThreadResult[] {
  const survivors = new Set(
    results.filter(({ outcome }) => outcome !== 'gone').map(({ pid }) => pid),
  );
  const named = new Set(
    targets.flatMap((target) => ('id' in target ? `${target.kind} ${target.id}` : [])),
  );
  return results.filter(
    ({ outcome, pid, tid }) =>
      outcome !== 'gone' ||
      survivors.size === 0 ||
      named.has(`thread ${tid}`) ||
      (named.has(`process ${pid}`) && !survivors.has(pid)),
  );
}

type Carried = Pick<Report, 'id' | 'results' | 'warnings'>;

async function carryOut(
  engine: Engine,
  { change, elevate }: ChangeRequest,
  subject: string,
  targets: readonly Target[],
  firstJobs: readonly Job[],
): Promise<Carried> {
  const recorder = new Recorder(engine, subject, targets, change);
  const writer = new Writer(engine, elevate);
  const warnings: Warning[] = [];
  const seen = new Set<string>();
  let attempts: Attempt[] = [];
  const identity = ({ thread }: Job): string => `${thread.task.tid}:${thread.task.start}`;

  for (let jobs = firstJobs, walk = 1; jobs.length > 0; walk++) {
    if (walk > WALKS_MAX) {
      const message =
        'It starts threads faster than they can be changed; the newest may be missed.';
      warnings.push({ code: 'still-starting', message });
      break;
    }
    recorder.before(jobs);
    attempts = attempts.concat(await writer.write(jobs));
    for (const job of jobs) seen.add(identity(job));
    // After a refusal new threads keep the old value, and walking again would never settle.
    if (attempts.every(({ refusals }) => Object.keys(refusals ?? {}).length > 0)) break;

    const newcomers = resolveTargets(targets, engine.bystanders()).processes.map((process) => ({
      ...process,
      threads: process.threads.filter(({ task }) => !seen.has(`${task.tid}:${task.start}`)),
    }));
    // What a newcomer has already inherited is not its old value, so that is not recorded.
    jobs = planJobs(newcomers, change, createPlanner(elevate))
      .filter((job) => job.steps.length > 0)
      .map((job) => ({
        ...job,
        change: pick(
          job.change,
          job.steps.map((step) => step.setting),
        ),
      }));
  }

  const allResults = attempts.flatMap(readBack);
  const results = withoutBygones(allResults, targets);
  const changedAny = results.some(({ outcome }) => outcome === 'applied');
  if (changedAny && statusOf(results) === 'done')
    await finishGroups(writer, targets, change, engine);

  const id = recorder.finish(allResults);
  writer.trial?.announce(subject, id, (complete) => {
    if (id) engine.history.mark(id, complete ? 'reverted' : 'blocked');
  });
  const oneWay = oneWayWarnings(
    attempts.map(({ job }) => job),
    results,
  );
  return { id, results, warnings: [...warnings, ...oneWay, ...recorder.warnings()] };
}

function declined(jobs: readonly Job[], dangers: readonly Danger[]): Carried {
  return {
    id: null,
    results: jobs.flatMap((job) =>
      keysOf(job.change).map((setting): ThreadResult => ({
        ...resultBase(job, setting),
        outcome: 'skipped',
        message: 'The change was not confirmed.',
      })),
    ),
    warnings: confirmationWarnings(dangers),
  };
}

function confirmationWarnings(dangers: readonly Danger[]): Warning[] {
  return dangers.map(({ message }) => ({ code: 'needs-confirmation', message }));
}

async function runChange(engine: Engine, request: ChangeRequest): Promise<Report> {
  const { change, confirm, elevate, dryRun } = request;
  const resolution = resolveTargets(request.targets, engine.bystanders());
  const subject = request.becomes ?? subjectOf(request.targets, resolution.processes);
  const description = describeChange(change);
  const processes = resolution.processes.map((process) =>
    request.becomes ? { ...process, name: request.becomes, whole: true } : process,
  );
  const jobs = planJobs(processes, change, createPlanner(elevate));
  const dangers = dangersIn(resolution, jobs, change);

  let carried: Carried;
  if (dryRun) {
    const results = jobs.flatMap((job) => predictResults(job, elevate));
    const toConfirm = confirm === true ? [] : confirmationWarnings(dangers);
    carried = { id: null, results, warnings: [...toConfirm, ...oneWayWarnings(jobs, results)] };
  } else if (confirm === true || dangers.length === 0) {
    carried = await carryOut(engine, request, subject, resolution.pinned, jobs);
  } else if (await confirm(`Set ${subject} to ${description}?`, dangers)) {
    // The answer took time, so start over, with the very tasks that the question was about.
    const targets = [...resolution.pinned, ...resolution.missing.map(({ target }) => target)];
    return runChange(engine, { ...request, targets, confirm: true });
  } else {
    carried = declined(jobs, dangers);
  }

  const results = [...carried.results, ...missingResults(resolution.missing, change)];
  const phrases = {
    done: `${dryRun ? 'would be ' : ''}set to ${description}`,
    already: `already set to ${description}`,
    notDone: dryRun ? 'would not be changed' : 'not changed',
  };
  return {
    ...carried,
    results,
    status: statusOf(results),
    headline: headlineOf(subject, phrases, results),
    details: detailsOf(results),
  };
}

export function applyChange(engine: Engine, request: ChangeRequest): Promise<Report> {
  return engine.inTurn(() => runChange(engine, request));
}
