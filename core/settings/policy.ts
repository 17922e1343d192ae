import { integerBetween, invalid, valid } from '../parsed.ts';
import { schedulerCallObstacle } from '../permissions/scheduler-call.ts';
import { quoted } from '../text.ts';
import { type DeadlineTimes, formatDeadlineTimes, parseDeadlineTimes } from './deadline.ts';
import type { Setting } from './definition.ts';

export type Policy =
  | { name: 'other' | 'batch' | 'idle' | 'ext' }
  | { name: 'fifo' | 'rr'; priority: number }
  | ({ name: 'deadline' } & DeadlineTimes)
  | { name: 'unknown'; number: number };

export type PolicyName = Policy['name'];

const RT_PRIORITY_MIN = 1;
export const RT_PRIORITY_MAX = 99;

export const POLICY_LABELS: Record<PolicyName, string> = {
  other: 'Normal',
  batch: 'Batch',
  idle: 'Idle',
  fifo: 'FIFO',
  rr: 'Round robin',
  deadline: 'Deadline',
  ext: 'Extensible',
  unknown: 'Policy',
};

export function isRealtime({ name }: { name: PolicyName }): boolean {
  return name === 'fifo' || name === 'rr' || name === 'deadline';
}

export function rtPriorityOf(value: Policy): number {
  return 'priority' in value ? value.priority : 0;
}

function parametersOf(value: Policy): string[] {
  if ('priority' in value) return [String(value.priority)];
  if (value.name === 'deadline') return [formatDeadlineTimes(value)];
  return value.name === 'unknown' ? [String(value.number)] : [];
}

export function policyLabel(value: Policy): string {
  return [POLICY_LABELS[value.name], ...parametersOf(value)].join(' ');
}

export const policy: Setting<Policy> = {
  flag: 'policy',
  label: 'Policy',
  syntax: 'other, batch, idle, fifo:1-99, rr:1-99 or deadline:RUNTIME/DEADLINE/PERIOD',
  parse(text) {
    const [word, ...rest] = text.trim().toLowerCase().split(':');
    const name = word === 'normal' ? 'other' : word;
    const parameters = rest.join(':');
    switch (name) {
      case 'other':
      case 'batch':
      case 'idle':
      case 'ext':
        return rest.length === 0
          ? valid({ name })
          : invalid(`The policy ${name} takes no priority; only fifo and rr do (1 to 99).`);
      case 'fifo':
      case 'rr': {
        const priority = integerBetween(parameters, RT_PRIORITY_MIN, RT_PRIORITY_MAX);
        return priority === null
          ? invalid(
              `The policy ${name} needs a priority from 1 to 99, such as ${name}:10, not ${quoted(text)}.`,
            )
          : valid({ name, priority });
      }
      case 'deadline': {
        const times = parseDeadlineTimes(parameters);
        return times.ok ? valid({ name, ...times.value }) : times;
      }
      default:
        return invalid(`The policy must be ${policy.syntax}, not ${quoted(text)}.`);
    }
  },
  format: (value) => [value.name, ...parametersOf(value)].join(':'),
  describe: (value) => `policy ${policyLabel(value)}`,
  obstacle: (value, situation) =>
    schedulerCallObstacle(value, situation.current.resetOnFork, situation),
};
