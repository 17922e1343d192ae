// Settings of a whole scheduling group. They decide the share where nice alone cannot.
import { integerBetween, invalid, valid } from '../parsed.ts';
import { quoted, signed } from '../text.ts';
import type { Spelling } from './definition.ts';
import { NICE_MAX, NICE_MIN } from './nice.ts';

export const CPU_WEIGHT_DEFAULT = 100;
export const CPU_WEIGHT_MAX = 10_000;

export interface Levers {
  groupNice: number;
  /** `default` is no weight at all, which differs from 100: any weight turns the controller on. */
  cpuWeight: number | 'default' | 'idle';
}

export type LeverKey = keyof Levers;
export type LeverChange = Partial<Levers>;

export const LEVER_KEYS: readonly LeverKey[] = ['groupNice', 'cpuWeight'];

const groupNice: Spelling<number> = {
  flag: 'group-nice',
  label: 'Session nice',
  syntax: "-20 to 19: the nice of its whole session (the kernel's autogroup)",
  parse(text) {
    const value = integerBetween(text, NICE_MIN, NICE_MAX);
    return value === null
      ? invalid(`The group's nice must be a whole number from -20 to 19, not ${quoted(text)}.`)
      : valid(value);
  },
  format: String,
  describe: (value) => `session nice ${signed(value)}`,
};

const cpuWeight: Spelling<Levers['cpuWeight']> = {
  flag: 'cpu-weight',
  label: 'CPU weight',
  syntax: '1 to 10000 (100 is normal), idle or default: the CPUWeight of its systemd unit',
  parse(text) {
    const word = text.trim().toLowerCase();
    const value =
      word === 'default' || word === 'idle' ? word : integerBetween(word, 1, CPU_WEIGHT_MAX);
    return value === null
      ? invalid(
          `The CPU weight must be a whole number from 1 to 10000, idle or default, not ${quoted(text)}.`,
        )
      : valid(value);
  },
  format: String,
  describe: (value) => (value === 'default' ? 'the default CPU weight' : `CPU weight ${value}`),
};

export const LEVERS: { [K in LeverKey]: Spelling<Levers[K]> } = { groupNice, cpuWeight };

export function leverKeysOf(change: Partial<Record<LeverKey, unknown>>): LeverKey[] {
  return LEVER_KEYS.filter((key) => change[key] !== undefined);
}
