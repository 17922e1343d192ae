// sched_setscheduler and sched_setattr carry the policy and the reset-on-fork flag together.
import type { Policy } from '../settings/policy.ts';
import {
  capabilityObstacle,
  describeNiceLimit,
  isCapable,
  lowestNiceUnder,
  ownerObstacle,
} from './rules.ts';
import { impossible, needsAdmin, type Obstacle, type Situation } from './situation.ts';

function hardObstacle(policy: Policy, { task, current }: Situation): Obstacle | null {
  if (task.fixedPolicy) {
    return impossible('The kernel never lets the policy of this thread change.', 'EINVAL');
  }
  if ('priority' in policy && !task.realtimeBudget) {
    return impossible(
      'Its cgroup has no real-time runtime (cpu.rt_runtime_us is 0), so the kernel refuses FIFO and round robin even to root.',
      'EPERM',
    );
  }
  if (policy.name === 'deadline' && task.usableCpus.some((cpu) => !current.cpus.includes(cpu))) {
    return impossible(
      'A deadline thread must be free to run on every CPU. Allow it all CPUs first.',
      'EPERM',
    );
  }
  return null;
}

function limitObstacle(policy: Policy, { task, current }: Situation): Obstacle | null {
  if (policy.name === 'deadline') {
    return needsAdmin('The deadline policy always takes an administrator (CAP_SYS_NICE).');
  }
  if ('priority' in policy) {
    const limit = task.rtPriorityLimit;
    if (policy.name !== current.policy.name && limit === 0) {
      return needsAdmin('A real-time policy takes an administrator: its RLIMIT_RTPRIO is 0.');
    }
    const priorityNow = 'priority' in current.policy ? current.policy.priority : 0;
    if (policy.priority > Math.max(priorityNow, limit)) {
      return needsAdmin(
        `Real-time priority ${policy.priority} takes an administrator: its RLIMIT_RTPRIO is ${limit}.`,
      );
    }
  }
  const leavesIdle = current.policy.name === 'idle' && policy.name !== 'idle';
  if (leavesIdle && current.nice < lowestNiceUnder(task.niceLimit)) {
    return needsAdmin(
      `Leaving the idle policy takes an administrator: ${describeNiceLimit(task.niceLimit)}.`,
    );
  }
  return null;
}

export function schedulerCallObstacle(
  policy: Policy,
  resetOnFork: boolean,
  situation: Situation,
): Obstacle | null {
  const hard = hardObstacle(policy, situation);
  if (hard || isCapable(situation.caller)) return hard;
  const clearsFlag = situation.current.resetOnFork && !resetOnFork;
  return (
    ownerObstacle(situation) ??
    limitObstacle(policy, situation) ??
    (clearsFlag
      ? needsAdmin('Switching reset-on-fork off takes an administrator (CAP_SYS_NICE).')
      : capabilityObstacle(situation))
  );
}
