import fc from 'fast-check';
import type { IoPriority } from './io.ts';
import type { Policy } from './policy.ts';
import type { ThreadSettings } from './settings.ts';

export const ONLINE: number[] = [0, 1, 2, 3, 4, 5, 6, 7];

const io: fc.Arbitrary<IoPriority> = fc.oneof(
  fc.record({ class: fc.constantFrom('none', 'idle'), level: fc.constant(0) }),
  fc.record({ class: fc.constantFrom('be', 'rt'), level: fc.nat(7) }),
);

const policy: fc.Arbitrary<Policy> = fc.oneof(
  fc.record({ name: fc.constantFrom('other', 'batch', 'idle') }),
  fc.record({ name: fc.constantFrom('fifo', 'rr'), priority: fc.integer({ min: 1, max: 99 }) }),
  fc.tuple(fc.nat(1e9), fc.nat(1e9), fc.nat(1e9)).map(([a, b, c]): Policy => ({
    name: 'deadline',
    runtime: 1024 + a,
    deadline: 1024 + a + b,
    period: 100_000 + a + b + c,
  })),
);

export const anySettings: fc.Arbitrary<ThreadSettings> = fc.record({
  nice: fc.integer({ min: -20, max: 19 }),
  io,
  policy,
  resetOnFork: fc.boolean(),
  cpus: fc.subarray(ONLINE, { minLength: 1 }),
});

export const DEFAULTS: ThreadSettings = {
  nice: 0,
  io: { class: 'none', level: 0 },
  policy: { name: 'other' },
  resetOnFork: false,
  cpus: ONLINE,
};
