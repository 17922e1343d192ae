// Builds the scene that the share model works on.
import { memoised, uniqueBy } from '../../core/collections.ts';
import {
  chainOf,
  type Contender,
  type OwnGroup,
  type Placement,
  type Scene,
} from '../../core/share/scene.ts';
import { niceWeight } from '../../core/share/weights.ts';
import { readAutogroup } from '../../native-bridge/autogroup.ts';
import { sessionOf } from '../../native-bridge/calls/session.ts';
import { readMembership } from '../../native-bridge/cgroups.ts';
import { cpuCgroupsOf, isWeighable, readCpuCgroup } from '../../native-bridge/cpu-cgroups.ts';
import { readProgram } from '../../native-bridge/proc/program.ts';
import { readStat } from '../../native-bridge/proc/stat.ts';
import {
  isAutogroupOn,
  readRealtimeShare,
  readSchedExt,
} from '../../native-bridge/scheduler-setup.ts';
import { unitOf } from '../../native-bridge/systemd.ts';
import { readThreadSettings } from '../../native-bridge/thread-settings.ts';
import type { ResolvedProcess } from '../change/resolve.ts';
import { GLANCE_MS, measureDemand } from './demand.ts';
import { memberFinder } from './members.ts';

/** Reads where processes stand, and adds each group that it meets to `groups`. */
function placementReader(groups: Scene['groups']): (pid: number) => Placement {
  const autogroupsOn = isAutogroupOn();
  return memoised((pid: number) => {
    const membership = readMembership(pid);
    const cgroups = cpuCgroupsOf(membership);
    for (const path of cgroups) groups[path] ??= readCpuCgroup(path);
    const autogroup = autogroupsOn ? readAutogroup(pid) : null;
    if (autogroup) {
      groups[autogroup.id] ??= {
        label: `session ${sessionOf(pid) || 'outside'}`,
        weight: niceWeight(autogroup.nice),
        quota: null,
        active: true,
      };
    }
    const unit = unitOf(membership);
    return {
      cgroups,
      autogroup: autogroup?.id ?? null,
      unit: unit && isWeighable(unit, membership) ? unit.cgroup : null,
    };
  });
}

/**
 * Only levers that are in force already. A unit that is no group yet is left out on purpose: nice
 * works there, and a first weight would switch it off between all the unit's siblings.
 */
function ownGroupsOf(
  processes: readonly ResolvedProcess[],
  placementOf: (pid: number) => Placement,
  groups: Scene['groups'],
  bystanders: ReadonlySet<number>,
): OwnGroup[] {
  const levered = processes.flatMap(({ pid }): Pick<OwnGroup, 'id' | 'lever' | 'pid'> | [] => {
    const placement = placementOf(pid);
    const id = chainOf(placement, groups).find(
      (each) => each === placement.autogroup || each === placement.unit,
    );
    return id === undefined
      ? []
      : { id, pid, lever: id === placement.unit ? 'cpuWeight' : 'groupNice' };
  });
  const targeted = new Map(processes.map((process) => [process.pid, process]));
  const membersOf = memberFinder();
  return uniqueBy(levered, ({ id }) => id).map((group) => {
    const { leaders, hasUnseen } = membersOf(group.lever, group.id, group.pid);
    const others = leaders.filter(({ id }) => !targeted.has(id) && !bystanders.has(id));
    const isPartlyNamed = leaders.some(({ id, threads }) => {
      const process = targeted.get(id);
      return process && !process.whole && process.threads.length < threads;
    });
    return {
      ...group,
      label: groups[group.id]?.label ?? group.id,
      others: others.map((stat) => ({ pid: stat.id, name: readProgram(stat).name })),
      hasUnlisted: hasUnseen || isPartlyNamed,
    };
  });
}

/** Watches for `ms`. With 0 it takes in the groups only, and nobody has any demand. */
export async function observe(
  processes: readonly ResolvedProcess[],
  bystanders: ReadonlySet<number>,
  ms: number,
): Promise<Scene> {
  const isAwake = ({ threads }: ResolvedProcess): boolean =>
    ms > GLANCE_MS || threads.some(({ stat }) => stat.state === 'R');
  const awake = processes
    .filter((each) => each.pid !== process.pid && isAwake(each))
    .map(({ pid }) => pid);
  const demands = ms > 0 ? await measureDemand(awake, ms) : null;
  const groups: Scene['groups'] = {};
  const placementOf = placementReader(groups);
  const threads: Contender[] = [];

  for (const { pid, name, threads: own } of processes) {
    for (const [index, { task, settings }] of own.entries()) {
      const demand = demands?.get(task.tid)?.demand ?? 0;
      demands?.delete(task.tid);
      // The first stands for a process that sleeps.
      if (demand > 0 || index === 0)
        threads.push({ pid, name, isTarget: true, demand, ...settings, ...placementOf(pid) });
    }
  }
  const nameOf = memoised((pid: number) => {
    const leader = readStat(pid);
    return leader && readProgram(leader).name;
  });
  for (const [tid, { pid, demand }] of demands ?? []) {
    const [settings, name] = [readThreadSettings(tid), nameOf(pid)];
    if (settings && name !== null)
      threads.push({ pid, name, isTarget: false, demand, ...settings, ...placementOf(pid) });
  }
  return {
    threads,
    groups,
    ownGroups: ownGroupsOf(processes, placementOf, groups, bystanders),
    realtimeShare: readRealtimeShare(),
    schedExt: readSchedExt(),
  };
}
