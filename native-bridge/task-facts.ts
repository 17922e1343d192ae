import { memoised } from '../core/collections.ts';
import type { TaskFacts } from '../core/permissions/situation.ts';
import { userName } from './accounts.ts';
import { hasRealtimeBudget, readCpuset, readMembership } from './cgroups.ts';
import { readOnlineCpus } from './cpus.ts';
import { readLink } from './kernel-file.ts';
import { readLimits } from './proc/limits.ts';
import { isKernelThread, PF_NO_SETAFFINITY, type Stat } from './proc/stat.ts';
import { readStatus } from './proc/status.ts';

/** A reader for one plan. What the threads of a process share is read once. */
export function taskFactsReader(): (pid: number, thread: Stat) => TaskFacts | null {
  const online = readOnlineCpus();
  const ownNamespace = readLink('/proc/self/ns/user');
  const sharedFacts = memoised((pid: number) => {
    const limits = readLimits(pid);
    const membership = readMembership(pid);
    // Another namespace's link can only be read by someone who has power over it.
    const namespace = readLink(`/proc/${pid}/ns/user`);
    return {
      niceLimit: limits.nice,
      rtPriorityLimit: limits.rtPriority,
      inCallersNamespace: namespace !== null && namespace !== ownNamespace,
      realtimeBudget: hasRealtimeBudget(membership),
      usableCpus: readCpuset(membership) ?? online,
    };
  });

  return (pid, thread) => {
    const status = readStatus(thread.id);
    if (!status) return null;
    return {
      ...sharedFacts(pid),
      uid: status.uids[0],
      euid: status.uids[1],
      user: userName(status.uids[0]),
      permitted: status.permitted,
      fixedCpus: (thread.flags & PF_NO_SETAFFINITY) !== 0,
      fixedPolicy: isKernelThread(thread) && thread.comm.startsWith('migration/'),
    };
  };
}
