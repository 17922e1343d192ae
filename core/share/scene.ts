// Who wants the CPU, and the groups they stand in. Plain data, so the page can predict by itself.
import type { FullChange } from '../settings/full-change.ts';
import type { LeverKey } from '../settings/levers.ts';
import type { ThreadSettings } from '../settings/settings.ts';
import { leversFor, niceWeight, unitWeight } from './weights.ts';

export interface Placement {
  /** Its cpu cgroup and all above it, outermost first. */
  cgroups: string[];
  /** Null where autogroups are off or it has none. */
  autogroup: string | null;
  /** The cgroup of its systemd unit, where a weight on the unit would reach the scheduler. */
  unit: string | null;
}

export interface Contender extends Placement, Pick<ThreadSettings, 'nice' | 'policy' | 'cpus'> {
  pid: number;
  name: string;
  isTarget: boolean;
  /** The fraction of one CPU that it would take if it could. */
  demand: number;
}

export interface TaskGroup {
  label: string;
  weight: number;
  /** The most CPUs it may use. */
  quota: number | null;
  /** False for a cgroup whose parent has not turned the cpu controller on. */
  active: boolean;
}

/** A group that holds some of the target and has a lever which is in force. */
export interface OwnGroup {
  id: string;
  lever: LeverKey;
  label: string;
  /** A process of the target inside it. */
  pid: number;
  /** The other processes that its lever would touch. */
  others: { pid: number; name: string }[];
  /** It has members in another PID namespace, or threads of the target that were not named. */
  hasUnlisted: boolean;
}

export interface Scene {
  threads: Contender[];
  groups: Record<string, TaskGroup>;
  ownGroups: OwnGroup[];
  /** The part of each CPU that real-time threads may take. */
  realtimeShare: number;
  schedExt: string | null;
}

export function isAlone(group: OwnGroup): boolean {
  return group.others.length === 0 && !group.hasUnlisted;
}

/** The groups that the scheduler puts a thread in. An autogroup only applies outside any other. */
export function chainOf({ cgroups, autogroup }: Placement, groups: Scene['groups']): string[] {
  const active = cgroups.filter((id) => groups[id]?.active);
  return active.length === 0 && autogroup !== null ? [autogroup] : active;
}

function parentOf(cgroup: string): string {
  return cgroup.slice(0, cgroup.lastIndexOf('/') + 1);
}

/** The scene after a change to the target, with the levers of `moved` following its nice. */
export function afterChange(
  scene: Scene,
  change: FullChange,
  moved: readonly OwnGroup[] = [],
): Scene {
  const groups = Object.fromEntries(
    Object.entries(scene.groups).map(([id, group]) => [id, { ...group }]),
  );
  const setWeight = (id: string | null, weight: number): void => {
    const group = groups[id ?? ''];
    if (group) group.weight = weight;
  };
  const following = leversFor(change);
  for (const { id, lever } of moved) {
    if (following)
      setWeight(
        id,
        lever === 'groupNice' ? niceWeight(following.groupNice) : unitWeight(following.cpuWeight),
      );
  }

  const targets = scene.threads.filter(({ isTarget }) => isTarget);
  for (const { autogroup } of targets)
    if (change.groupNice !== undefined) setWeight(autogroup, niceWeight(change.groupNice));
  for (const unit of new Set(targets.map((thread) => thread.unit))) {
    if (unit === null || change.cpuWeight === undefined) continue;
    setWeight(unit, unitWeight(change.cpuWeight));
    if (change.cpuWeight === 'default') continue;
    // systemd turns the controller on at every level above the unit, and so for all their children.
    for (const [id, group] of Object.entries(groups))
      group.active ||= id !== '/' && unit.startsWith(parentOf(id));
  }

  const changed = (thread: Contender): Contender => ({
    ...thread,
    nice: change.nice ?? thread.nice,
    policy: change.policy ?? thread.policy,
    cpus: change.cpus ?? thread.cpus,
  });
  return {
    ...scene,
    groups,
    threads: scene.threads.map((thread) => (thread.isTarget ? changed(thread) : thread)),
  };
}
