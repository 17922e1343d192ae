import type { LeverKey } from '../../core/settings/levers.ts';
import { cgroupMembers } from '../../native-bridge/cpu-cgroups.ts';
import { sessionOf } from '../../native-bridge/calls/session.ts';
import {
  listPids,
  readLiveThreads,
  readStat,
  type Stat,
  hasExited,
} from '../../native-bridge/proc/stat.ts';

export interface Members {
  leaders: Stat[];
  /** Some live in another PID namespace. */
  hasUnseen: boolean;
}

function livingLeader(pid: number): Stat | [] {
  const stat = readStat(pid);
  return stat && (!hasExited(stat) || readLiveThreads(pid).length > 0) ? stat : [];
}

/** A finder for one moment. It lists everything that shares a lever with a process. */
export function memberFinder(): (lever: LeverKey, groupId: string, pid: number) => Members {
  let sessions: [pid: number, session: number][] | undefined;
  return (lever, groupId, pid) => {
    if (lever === 'cpuWeight') {
      const pids = cgroupMembers(groupId);
      return { leaders: pids.filter(Boolean).flatMap(livingLeader), hasUnseen: pids.includes(0) };
    }
    // An autogroup is made by setsid and inherited by fork, exactly as a session is.
    const session = sessionOf(pid);
    sessions ??= listPids().map((each) => [each, sessionOf(each)]);
    return {
      leaders: sessions.flatMap(([each, its]) => (its === session ? livingLeader(each) : [])),
      hasUnseen: session === 0,
    };
  };
}
