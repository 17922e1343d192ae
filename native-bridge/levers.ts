// Reads and writes the lever of the group that a process is in. The engine and the helper share it.
import type { TaskId } from '../core/change/target.ts';
import { invalid, type Parsed, valid } from '../core/parsed.ts';
import {
  CPU_WEIGHT_DEFAULT,
  type LeverChange,
  type LeverKey,
  LEVERS,
} from '../core/settings/levers.ts';
import { autogroupOwner, readAutogroup, writeAutogroupNice } from './autogroup.ts';
import { hierarchyOf, readMembership } from './cgroups.ts';
import { readText } from './kernel-file.ts';
import { hasSystemd, systemctl, type Unit, unitOf } from './systemd.ts';
import { isAlive } from './thread-settings.ts';

export interface LeverGroup {
  /** The autogroup's name, or the unit's cgroup. */
  id: string;
  /** The user who may change it. Null for the system. */
  owner: number | null;
}

export interface LeverRefusal {
  errno: string;
  message?: string;
}

export function leverGroupOf(key: LeverKey, pid: number): Parsed<LeverGroup> {
  if (key === 'groupNice') {
    const autogroup = readAutogroup(pid);
    return autogroup
      ? valid({ id: autogroup.id, owner: autogroupOwner(pid) })
      : invalid('It is in no autogroup.');
  }
  if (!hasSystemd())
    return invalid('This machine does not run systemd, so there is no unit to give a weight.');
  const unit = unitOf(readMembership(pid));
  return unit
    ? valid({ id: unit.cgroup, owner: unit.manager })
    : invalid('It is in no systemd unit.');
}

async function readCpuWeight(unit: Unit): Promise<LeverChange> {
  const uid = process.geteuid?.();
  const mayAsk = unit.manager === null || uid === 0 || uid === unit.manager;
  const shown =
    mayAsk &&
    (await systemctl(unit.manager, ['show', '--property=CPUWeight', '--value', '--', unit.name]));
  // Another user's systemd does not answer. Its cgroup tells all but whether 100 was set or is the default.
  const inCgroup = readText(`${hierarchyOf('cpu')?.directory(unit.cgroup)}/cpu.weight`) ?? '';
  const text =
    shown && shown.ok ? shown.value : inCgroup.replace(new RegExp(`^${CPU_WEIGHT_DEFAULT}$`), '');
  const parsed = LEVERS.cpuWeight.parse(text === '0' ? 'idle' : text, []);
  return { cpuWeight: parsed.ok ? parsed.value : 'default' };
}

/** Null once the process has left that group or ended. */
export async function readLever(
  key: LeverKey,
  pid: number,
  groupId: string,
): Promise<LeverChange | null> {
  if (key === 'groupNice') {
    const autogroup = readAutogroup(pid);
    return autogroup?.id === groupId ? { groupNice: autogroup.nice } : null;
  }
  const unit = unitOf(readMembership(pid));
  return unit?.cgroup === groupId ? readCpuWeight(unit) : null;
}

/** The group is found through the task. `groupId` is only compared, to catch a task that has moved. */
export async function writeLever(
  task: TaskId,
  groupId: string,
  { groupNice, cpuWeight }: LeverChange,
): Promise<LeverRefusal | null> {
  if (groupNice !== undefined) {
    const errno = await writeAutogroupNice(task, groupId, groupNice);
    return errno === null ? null : { errno };
  }
  const unit = unitOf(readMembership(task.pid));
  if (unit?.cgroup !== groupId || !isAlive(task)) return { errno: 'ESRCH' };
  const assignment = `CPUWeight=${cpuWeight === 'default' ? '' : cpuWeight}`;
  const answer = await systemctl(unit.manager, [
    'set-property',
    '--runtime',
    '--',
    unit.name,
    assignment,
  ]);
  if (answer.ok) return null;
  return {
    errno: /denied|authentication/i.test(answer.error) ? 'EPERM' : 'EIO',
    message: answer.error,
  };
}
