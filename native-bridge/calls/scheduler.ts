import { type Policy, type PolicyName, rtPriorityOf } from '../../core/settings/policy.ts';
import {
  type Answer,
  answerOf,
  errnoOf,
  lastErrno,
  nonZero,
  syscall,
  syscallOn,
  syscallWith,
} from '../libc.ts';

type KnownPolicy = Exclude<PolicyName, 'unknown'>;

const POLICY_NUMBERS: Record<KnownPolicy, number> = {
  other: 0,
  fifo: 1,
  rr: 2,
  batch: 3,
  idle: 5,
  deadline: 6,
  ext: 7,
};
const PLAIN_POLICIES = new Map<number, Policy>(
  (['other', 'batch', 'idle', 'ext'] as const).map((name) => [POLICY_NUMBERS[name], { name }]),
);
const SCHED_RESET_ON_FORK = 0x40000000;
const SCHED_FLAG_RESET_ON_FORK = 1n;

// struct sched_attr, in its first version.
const ATTR = { size: 48, policy: 4, flags: 8, runtime: 24, deadline: 32, period: 40 };

export interface Scheduling {
  policy: Policy;
  resetOnFork: boolean;
}

const param = new Int32Array(1);

function readPolicy(tid: number, number: number): Answer<Policy> {
  if (number === POLICY_NUMBERS.fifo || number === POLICY_NUMBERS.rr) {
    const name = number === POLICY_NUMBERS.fifo ? 'fifo' : 'rr';
    return answerOf(syscallOn('sched_getparam', tid, param), () => ({
      name,
      priority: param[0] ?? 0,
    }));
  }
  if (number === POLICY_NUMBERS.deadline) {
    const attr = Buffer.alloc(ATTR.size);
    return answerOf(syscallOn('sched_getattr', tid, attr, ATTR.size), () => ({
      name: 'deadline',
      runtime: Number(attr.readBigUInt64LE(ATTR.runtime)),
      deadline: Number(attr.readBigUInt64LE(ATTR.deadline)),
      period: Number(attr.readBigUInt64LE(ATTR.period)),
    }));
  }
  return { value: PLAIN_POLICIES.get(number) ?? { name: 'unknown', number } };
}

export function getScheduling(tid: number): Answer<Scheduling> {
  const raw = syscall('sched_getscheduler', nonZero(tid));
  if (raw < 0) return { errno: lastErrno() };
  const policy = readPolicy(tid, raw & ~SCHED_RESET_ON_FORK);
  if (policy.errno !== undefined) return policy;
  return { value: { policy: policy.value, resetOnFork: (raw & SCHED_RESET_ON_FORK) !== 0 } };
}

export function setScheduling(tid: number, { policy, resetOnFork }: Scheduling): string | null {
  if (policy.name === 'deadline') {
    const attr = Buffer.alloc(ATTR.size);
    attr.writeUInt32LE(ATTR.size);
    attr.writeUInt32LE(POLICY_NUMBERS.deadline, ATTR.policy);
    attr.writeBigUInt64LE(resetOnFork ? SCHED_FLAG_RESET_ON_FORK : 0n, ATTR.flags);
    for (const time of ['runtime', 'deadline', 'period'] as const) {
      attr.writeBigUInt64LE(BigInt(policy[time]), ATTR[time]);
    }
    return errnoOf(syscallOn('sched_setattr', nonZero(tid), attr));
  }
  // Unlike sched_setattr, this call leaves nice and the time slice alone.
  const number = policy.name === 'unknown' ? policy.number : POLICY_NUMBERS[policy.name];
  const flag = resetOnFork ? SCHED_RESET_ON_FORK : 0;
  param[0] = rtPriorityOf(policy);
  return errnoOf(syscallWith('sched_setscheduler', nonZero(tid), number | flag, param));
}

export function priorityRange(policy: KnownPolicy): { min: number; max: number } {
  return {
    min: syscall('sched_get_priority_min', POLICY_NUMBERS[policy]),
    max: syscall('sched_get_priority_max', POLICY_NUMBERS[policy]),
  };
}

export function roundRobinIntervalMs(tid: number): Answer<number> {
  const timespec = new BigInt64Array(2);
  return answerOf(
    syscallOn('sched_rr_get_interval', nonZero(tid), timespec),
    () => Number(timespec[0]) * 1e3 + Number(timespec[1]) / 1e6,
  );
}
