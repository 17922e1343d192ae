// The second half of a change: record, apply, read back.
import {
  type Report,
  statusOf,
  type ThreadResult,
  type Warning,
} from '../../core/change/report.ts';
import type { Target } from '../../core/change/target.ts';
import type { FullChange } from '../../core/settings/full-change.ts';
import { keysOf, pick } from '../../core/settings/settings.ts';
import type { Engine } from '../engine.ts';
import { Recorder } from '../history/recorder.ts';
import { createPlanner, type Job, planJobs } from './jobs.ts';
import { type LeverJob, readLeverBack } from './lever-jobs.ts';
import { oneWayWarnings, readBack } from './read-back.ts';
import { resolveTargets, unseenThreads } from './resolve.ts';
import { type Attempt, Writer } from './writer.ts';

export interface Plan {
  subject: string;
  /** With start times, so that resolving them again cannot hit a successor. */
  targets: readonly Target[];
  change: FullChange;
  elevate: boolean;
  jobs: readonly Job[];
  levers: readonly LeverJob[];
}

export type Carried = Pick<Report, 'id' | 'results' | 'warnings'>;

/** How often the threads are walked again for ones that started before their creator was changed. */
export const WALKS_MAX = 8;

/** Closes the gap in which a member can fork after the last walk. */
async function finishGroups(
  engine: Engine,
  writer: Writer,
  { targets, change }: Plan,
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
    if (witness)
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

async function walkThreads(
  engine: Engine,
  writer: Writer,
  recorder: Recorder,
  plan: Plan,
): Promise<{ attempts: Attempt[]; settled: boolean }> {
  const seen = new Set<number>();
  let attempts: Attempt[] = [];
  for (let { jobs } = plan, walk = 0; jobs.length > 0; walk++) {
    if (walk === WALKS_MAX) return { attempts, settled: false };
    recorder.before(jobs);
    attempts = attempts.concat(await writer.write(jobs));
    for (const { thread } of jobs) seen.add(thread.task.tid);
    // After a refusal new threads keep the old value, and walking again would never settle.
    if (attempts.every(({ refusals }) => Object.keys(refusals ?? {}).length > 0)) break;
    // What a newcomer has already inherited is not its old value, so that is not recorded.
    jobs = planJobs(
      unseenThreads(plan.targets, engine.bystanders(), seen),
      plan.change,
      createPlanner(plan.elevate),
    )
      .filter((job) => job.steps.length > 0)
      .map((job) => ({
        ...job,
        change: pick(
          job.change,
          job.steps.map((step) => step.setting),
        ),
      }));
  }
  return { attempts, settled: true };
}

export async function carryOut(engine: Engine, plan: Plan): Promise<Carried> {
  const recorder = new Recorder(engine, plan.subject, plan.targets, plan.change);
  const writer = new Writer(engine, plan.elevate);
  const { attempts, settled } = await walkThreads(engine, writer, recorder, plan);
  const threadResults = attempts.flatMap(readBack);
  const kept = withoutBygones(threadResults, plan.targets);
  if (kept.some(({ outcome }) => outcome === 'applied') && statusOf(kept) === 'done')
    await finishGroups(engine, writer, plan);

  // A lever that only follows a priority stays put where that priority was refused.
  const isRefusal = ({ setting, outcome }: ThreadResult): boolean =>
    (setting === 'nice' || setting === 'policy') &&
    outcome !== 'applied' &&
    outcome !== 'unchanged';
  const refused = new Set(kept.filter(isRefusal).map(({ pid }) => pid));
  const levers = plan.levers.filter(
    ({ isImplied, isPending, process }) => !isImplied || (isPending && !refused.has(process.pid)),
  );
  recorder.beforeLevers(levers);
  const leverResults: ThreadResult[] = [];
  for (const job of levers) leverResults.push(await readLeverBack(await writer.writeLever(job)));

  const id = recorder.finish(
    threadResults,
    levers.filter((_, index) => leverResults[index]?.outcome === 'applied'),
  );
  writer.trial?.announce(plan.subject, id, (complete) => {
    if (id) engine.history.mark(id, complete ? 'reverted' : 'blocked');
  });
  const results = [...kept, ...leverResults];
  const unsettled: Warning = {
    code: 'still-starting',
    message: 'It starts threads faster than they can be changed; the newest may be missed.',
  };
  const oneWay = oneWayWarnings(
    attempts.map(({ job }) => job),
    levers,
    results,
  );
  return {
    id,
    results,
    warnings: [...(settled ? [] : [unsettled]), ...oneWay, ...recorder.warnings()],
  };
}
