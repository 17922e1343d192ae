import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  cpusOf,
  ioOf,
  niceOf,
  output,
  policyOf,
  threadNice,
  tidsOf,
} from '../../e2e/rigs/kernel.ts';
import { sleeper, threaded } from '../../e2e/rigs/processes.ts';
import { isRoot } from '../../e2e/rigs/rig.ts';
import { createUser } from '../../e2e/rigs/users.ts';
import { syscallNumbers } from '../platform.ts';
import { getAffinity, setAffinity } from './affinity.ts';
import { decodeIoPriority, getIoPriority, getNice, setIoPriority, setNice } from './priority.ts';
import { getScheduling, priorityRange, roundRobinIntervalMs, setScheduling } from './scheduler.ts';

test('the thread selector reaches one thread, and the group selector all of them', async () => {
  const { pid } = await threaded();
  expect(setNice('thread', pid, 3)).toBeNull();
  expect(tidsOf(pid).map(threadNice).filter(Boolean)).toEqual([3]);
  expect(getNice('pgrp', pid)).toEqual({ value: 0 });

  expect([setNice('pgrp', pid, 7), setIoPriority('pgrp', pid, { class: 'be', level: 6 })]).toEqual([
    null,
    null,
  ]);
  expect([niceOf(pid), ioOf(pid)]).toEqual([[7], ['best-effort: prio 6']]);
  expect(getIoPriority('pgrp', pid)).toEqual({ value: { class: 'be', level: 6 } });
});

test.runIf(isRoot)('the user selector reaches that user and no other', async () => {
  const user = createUser();
  const [own, other] = [await threaded({ user }), await sleeper({ user: createUser() })];
  setNice('user', user.uid, -1);
  setIoPriority('user', user.uid, { class: 'idle', level: 0 });
  expect([niceOf(own.pid), ioOf(own.pid), niceOf(other.pid), ioOf(other.pid)]).toEqual([
    [-1],
    ['idle'],
    [0],
    ['none'],
  ]);
  expect(getNice('user', user.uid)).toEqual({ value: -1 });
  expect(getIoPriority('user', user.uid).value?.class).toBe('idle');
});

test('ID 0, which means the caller, never reaches the kernel', () => {
  expect(() => setNice('pgrp', 0, 5)).toThrow(RangeError);
  expect(() => setAffinity(0, [0])).toThrow(RangeError);
  expect(threadNice(process.pid)).toBe(0);
});

test('values that the kernel would clamp or take as a hint are refused', async () => {
  const { pid } = await sleeper();
  expect([
    setNice('thread', pid, 25),
    setIoPriority('thread', pid, { class: 'be', level: 8 }),
  ]).toEqual(['EINVAL', 'EINVAL']);
  expect([niceOf(pid), ioOf(pid)]).toEqual([[0], ['none']]);
});

test('hint bits, and the level that old kernels give class none, are dropped', () => {
  expect(decodeIoPriority((2 << 13) | (5 << 3) | 3)).toEqual({ class: 'be', level: 3 });
  expect(decodeIoPriority(4)).toEqual({ class: 'none', level: 0 });
});

test.runIf(isRoot)(
  'policies are read as chrt set them, and set without touching nice',
  async () => {
    const { pid } = await sleeper({ through: ['nice', '-n', '4'] });
    output('chrt', '--reset-on-fork', '--rr', '-p', 12, pid);
    expect(getScheduling(pid).value).toEqual({
      policy: { name: 'rr', priority: 12 },
      resetOnFork: true,
    });
    expect(roundRobinIntervalMs(pid).value).toBe(
      Number(readFileSync('/proc/sys/kernel/sched_rr_timeslice_ms', 'utf8')),
    );

    setScheduling(pid, { policy: { name: 'batch' }, resetOnFork: false });
    expect([policyOf(pid), niceOf(pid)]).toEqual([['SCHED_BATCH'], [4]]);
  },
);

test('priority ranges agree with chrt', () => {
  const { min, max } = priorityRange('fifo');
  expect(output('chrt', '--max')).toMatch(
    new RegExp(`SCHED_FIFO min/max priority\\s*: ${min}/${max}`),
  );
});

test('affinity is written and read', async () => {
  const { pid } = await sleeper();
  setAffinity(pid, [0]);
  expect([cpusOf(pid), getAffinity(pid).value]).toEqual([['0'], [0]]);
});

test('a process that has gone gives ESRCH', async () => {
  const { pid, kill } = await sleeper();
  await kill();
  expect([
    getNice('thread', pid).errno,
    getScheduling(pid).errno,
    setNice('thread', pid, 1),
  ]).toEqual(['ESRCH', 'ESRCH', 'ESRCH']);
});

test('aarch64 has its own call numbers, and other platforms are refused', () => {
  expect(syscallNumbers('linux', 'arm64')).toMatchObject({
    ioprio_set: 30,
    ioprio_get: 31,
    sched_setattr: 274,
  });
  expect(() => syscallNumbers('linux', 'riscv64')).toThrow(
    'x86_64 and aarch64 only, and this is linux on riscv64',
  );
  expect(() => syscallNumbers('darwin', 'arm64')).toThrow('darwin');
});
