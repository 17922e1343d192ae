import { invalid, type Parsed, valid } from '../parsed.ts';
import { quoted } from '../text.ts';

/** In nanoseconds: `runtime` of CPU, within `deadline` of the start of every `period`. */
export interface DeadlineTimes {
  runtime: number;
  deadline: number;
  period: number;
}

const UNITS = new Map([
  ['s', 1e9],
  ['ms', 1e6],
  ['us', 1e3],
  ['ns', 1],
]);
const RUNTIME_MIN = 1024;
// The defaults of kernel.sched_deadline_period_{min,max}_us.
const PERIOD_MIN = 100_000;
const PERIOD_MAX = 4_194_304_000;

function parseDuration(text: string): number | null {
  const match = /^(\d{1,12}(?:\.\d{1,9})?)\s*([a-z]+)$/.exec(text.trim().replace(/[µμ]/, 'u'));
  const scale = UNITS.get(match?.[2] ?? '');
  return match && scale ? Math.round(Number(match[1]) * scale) : null;
}

function formatDuration(nanoseconds: number): string {
  const [unit, scale] = [...UNITS].find(([, size]) => nanoseconds % size === 0) ?? ['ns', 1];
  return `${nanoseconds / scale}${unit}`;
}

export function formatDeadlineTimes({ runtime, deadline, period }: DeadlineTimes): string {
  return [runtime, deadline, period].map(formatDuration).join('/');
}

export function parseDeadlineTimes(text: string): Parsed<DeadlineTimes> {
  const [runtime, deadline, period, ...extra] = text.split('/').map(parseDuration);
  if (
    typeof runtime !== 'number' ||
    typeof deadline !== 'number' ||
    typeof period !== 'number' ||
    extra.length > 0
  ) {
    return invalid(
      `Deadline takes runtime/deadline/period, each with a unit (ns, us, ms or s), such as 1ms/10ms/10ms, not ${quoted(text)}.`,
    );
  }
  if (runtime < RUNTIME_MIN) return invalid('The runtime must be at least 1024ns.');
  if (runtime > deadline) return invalid('The runtime must not be longer than the deadline.');
  if (deadline > period) return invalid('The deadline must not be longer than the period.');
  if (period < PERIOD_MIN || period > PERIOD_MAX) {
    return invalid('The period must be from 100us to 4.194304s.');
  }
  return valid({ runtime, deadline, period });
}
