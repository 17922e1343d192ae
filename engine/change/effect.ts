import type { Offer, Warning } from '../../core/change/report.ts';
import { formatChange, type FullChange } from '../../core/settings/full-change.ts';
import { type LeverChange, leverKeysOf } from '../../core/settings/levers.ts';
import { forecast, type Forecast } from '../../core/share/forecast.ts';
import { forecastIo } from '../../core/share/io-forecast.ts';
import { kindOf, othersIn, reasonFor } from '../../core/share/reasons.ts';
import { chainOf, isAlone, type OwnGroup, type Scene } from '../../core/share/scene.ts';
import { leversFor, NORMAL_WEIGHT } from '../../core/share/weights.ts';
import { readDiskUse } from '../../native-bridge/disks.ts';
import { ancestorsOf, readStat } from '../../native-bridge/proc/stat.ts';
import type { Engine } from '../engine.ts';
import { GLANCE_MS } from '../share/demand.ts';
import { observe } from '../share/observe.ts';
import type { Job } from './jobs.ts';
import { type LeverJob, planLever, planNamedLevers } from './lever-jobs.ts';
import type { ResolvedProcess } from './resolve.ts';

// The part of a plan that asks whether the change will count, and what to do if not.

/**
 * Which levers follow a priority: none, those that touch nothing else, those that touch only the
 * target's descendants besides, or all that are needed.
 */
export type Effective = 'no' | 'if-alone' | 'if-own' | 'yes';

export interface EffectRequest {
  change: FullChange;
  effective?: Effective;
  /** The program that the target thread is about to exec, and so become the whole of. */
  becomes?: string;
}

export interface EffectPlan {
  levers: LeverJob[];
  /** Groups that hold other processes and would move although nobody named them. */
  dragged: OwnGroup[];
  warnings: Warning[];
  offer?: Offer;
}

const noEffect = (message: string): Warning => ({ code: 'no-effect', message });

function ioWarnings(processes: readonly ResolvedProcess[], change: FullChange): Warning[] {
  const current = processes[0]?.threads[0]?.settings;
  if (!current || !change.io || change.io.class === 'none') return [];
  const { verdict, reason } = forecastIo(
    readDiskUse(processes.map(({ pid }) => pid)),
    current,
    change,
  );
  return verdict === 'none' ? [noEffect(reason)] : [];
}

function namedLeverWarnings(
  { threads, groups }: Scene,
  { groupNice, cpuWeight }: LeverChange,
): Warning[] {
  const targets = threads.filter(({ isTarget }) => isTarget);
  const warnings: Warning[] = [];
  if (
    groupNice !== undefined &&
    targets.some((thread) => chainOf(thread, groups)[0] !== thread.autogroup)
  ) {
    warnings.push(
      noEffect(
        "The session's nice has no effect here: autogroups are off, or a cgroup takes their place.",
      ),
    );
  }
  if (cpuWeight === undefined || cpuWeight === 'default') return warnings;
  if (targets.some(({ unit }) => unit === null)) {
    warnings.push(
      noEffect('The weight may have no effect: its systemd does not hold the cpu controller.'),
    );
  } else if (targets.some(({ unit }) => !groups[unit ?? '']?.active)) {
    const message =
      'This is the first weight in its slice. Until it is undone, nice no longer counts between the units there.';
    warnings.push({ code: 'affects-siblings', message });
  }
  return warnings;
}

/** For the groups whose levers are needed but stay where they are. */
function shortfall(
  scene: Scene,
  result: Forecast,
  change: FullChange,
  left: readonly OwnGroup[],
  offering: boolean,
): Warning[] {
  const reason = reasonFor(scene, result, change);
  if (result.verdict === 'none') return [noEffect(reason)];
  if (result.verdict === 'limited') return [{ code: 'limited-effect', message: reason }];
  if (result.verdict === 'unknown') return [{ code: 'unknown-effect', message: reason }];
  if (result.verdict === 'effective' || left.length === 0) return [];
  const kind = kindOf(left[0]);
  if (left.every(isAlone))
    return [
      noEffect(
        `Nice alone will do nothing: it only counts within its own ${kind}, and nothing else is in there.`,
      ),
    ];
  return offering
    ? [
        {
          code: 'limited-effect',
          message: `Nice only ranks it within its ${kind}, not against programs outside.`,
        },
      ]
    : [];
}

function offerFor(left: readonly OwnGroup[], levers: readonly LeverJob[]): Offer | undefined {
  const [first] = levers;
  if (!first) return undefined;
  const alike = levers.filter(({ key }) => key === first.key);
  const others = othersIn(left.filter(({ lever }) => lever === first.key));
  return {
    label: `Change the whole ${kindOf({ lever: first.key })}`,
    note: others ? `That also changes ${others}.` : 'That asks for a password.',
    targets: alike.map(({ process }) => ({
      kind: 'process',
      id: process.pid,
      start: process.stat.start,
    })),
    change: formatChange(first.wanted),
  };
}

export async function planEffect(
  engine: Engine,
  processes: readonly ResolvedProcess[],
  jobs: readonly Job[],
  { change, effective = 'no', becomes }: EffectRequest,
): Promise<EffectPlan> {
  const named = await planNamedLevers(processes, change);
  // A program that is only starting tells nothing yet about its demand or its files.
  const isStarting = engine.source === 'rule' || becomes !== undefined;
  const plan: EffectPlan = {
    levers: named,
    dragged: [],
    warnings: isStarting ? [] : ioWarnings(processes, change),
  };
  const following = leversFor(change);
  if (
    processes.length === 0 ||
    (!following && named.length === 0) ||
    (isStarting && effective === 'no')
  )
    return plan;

  const scene = await observe(
    processes,
    engine.bystanders(),
    isStarting || !following ? 0 : GLANCE_MS,
  );
  if (named.some(({ group }) => group)) plan.warnings.push(...namedLeverWarnings(scene, change));
  if (!following || leverKeysOf(change).length > 0) return plan;

  const plain = forecast(scene, change);
  const isAsking = jobs.some(({ steps }) =>
    steps.some(({ obstacle }) => obstacle?.access === 'needs-admin'),
  );
  const [moved, left, offered]: [OwnGroup[], OwnGroup[], LeverJob[]] = [[], [], []];
  for (const group of plain.needed) {
    const process = processes.find(({ pid }) => pid === group.pid);
    const isAtRest = following.groupNice === 0 && scene.groups[group.id]?.weight === NORMAL_WEIGHT;
    // Where Nicety's window shares the group, so does the rest of the desktop, and nice works.
    const isDesktop =
      plain.verdict === 'no-contention' &&
      group.others.some(({ pid }) => pid === globalThis.process.pid);
    if (!process || isAtRest || isDesktop) continue;
    const job = await planLever(group.lever, process, following);
    // The menu showed no lock, so a lever alone must not bring up a password prompt.
    const isQuiet = !job.obstacle || isAsking || engine.elevation.state === 'unlocked';
    const isOwn = effective === 'if-own' && holdsOnlyOffspring(group, processes);
    if (effective === 'yes' || isOwn || (effective === 'if-alone' && isAlone(group) && isQuiet)) {
      moved.push(group);
      plan.levers.push({ ...job, isImplied: true });
    } else if (job.isPending) {
      left.push(group);
      offered.push(job);
    }
  }
  plan.dragged = moved.filter((group) => !isAlone(group));
  const result = moved.length > 0 ? forecast(scene, change, moved) : plain;
  const isSettled = plain.needed.length > 0 && left.length === 0;
  if (!isSettled) plan.warnings.push(...shortfall(scene, result, change, left, effective !== 'no'));
  plan.offer = plain.ignoredUnder?.name === 'idle' ? leaveIdle(processes) : offerFor(left, offered);
  return plan;
}

function holdsOnlyOffspring(
  { others, hasUnlisted }: OwnGroup,
  processes: readonly ResolvedProcess[],
): boolean {
  const targeted = new Set(processes.map(({ pid }) => pid));
  const descends = ({ pid }: { pid: number }): boolean => {
    const stat = readStat(pid);
    return !stat || ancestorsOf(stat).some(({ id }) => targeted.has(id));
  };
  return !hasUnlisted && others.every(descends);
}

function leaveIdle(processes: readonly ResolvedProcess[]): Offer {
  return {
    label: 'Use the Normal policy',
    targets: processes.flatMap(({ pid, stat, whole, threads }): Offer['targets'] =>
      whole
        ? [{ kind: 'process', id: pid, start: stat.start }]
        : threads.map(({ task }) => ({ kind: 'thread', id: task.tid, start: task.start })),
    ),
    change: { policy: 'other' },
  };
}
