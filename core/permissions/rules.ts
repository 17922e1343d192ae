// Checks that several scheduling calls share.
import { listOf, printable, signed } from '../text.ts';
import { CAP_SYS_NICE, capabilityNames } from './capabilities.ts';
import { type Caller, needsAdmin, type Obstacle, type Situation } from './situation.ts';

/** The kernel's capable(): only a capability held in the initial user namespace counts. */
export function isCapable(caller: Caller, capability = CAP_SYS_NICE): boolean {
  return caller.inInitialNamespace && (caller.effective & capability) !== 0n;
}

/** The kernel's ns_capable(): whoever made a user namespace has every capability inside it. */
export function isCapableOverTask({ caller, task }: Situation): boolean {
  return (caller.effective & CAP_SYS_NICE) !== 0n || task.inCallersNamespace;
}

export function belongsToAnother({ task }: Situation): Obstacle {
  return needsAdmin(
    `It belongs to ${printable(task.user)}, and changing another user's process takes an administrator (CAP_SYS_NICE).`,
  );
}

/** Ownership as nice, policy and affinity see it. I/O priority has a rule of its own. */
export function ownerObstacle(situation: Situation): Obstacle | null {
  const { caller, task } = situation;
  return caller.euid === task.uid || caller.euid === task.euid ? null : belongsToAnother(situation);
}

/** Even its owner may not touch a task that holds a capability the owner lacks. */
export function capabilityObstacle(situation: Situation): Obstacle | null {
  const extra = situation.task.permitted & ~situation.caller.permitted;
  if (extra === 0n || isCapableOverTask(situation)) return null;
  return needsAdmin(
    `It holds privileges that you do not (${listOf(capabilityNames(extra))}), so changing it takes an administrator.`,
  );
}

/** RLIMIT_NICE counts from 1 (nice 19) up to 40 (nice −20). */
export function lowestNiceUnder(niceLimit: number): number {
  return Math.max(-20, 20 - niceLimit);
}

export function describeNiceLimit(niceLimit: number): string {
  return niceLimit === 0
    ? 'its RLIMIT_NICE is 0'
    : `its RLIMIT_NICE of ${niceLimit} reaches down to nice ${signed(lowestNiceUnder(niceLimit))}`;
}
