import { integerBetween, invalid, valid } from '../parsed.ts';
import {
  capabilityObstacle,
  describeNiceLimit,
  isCapable,
  isCapableOverTask,
  lowestNiceUnder,
  ownerObstacle,
} from '../permissions/rules.ts';
import { needsAdmin } from '../permissions/situation.ts';
import { quoted, signed } from '../text.ts';
import type { Setting } from './definition.ts';

export const NICE_MIN = -20;
export const NICE_MAX = 19;

export const NICE_PRESETS: readonly { name: string; nice: number }[] = [
  { name: 'Very high', nice: -15 },
  { name: 'High', nice: -5 },
  { name: 'Normal', nice: 0 },
  { name: 'Low', nice: 10 },
  { name: 'Very low', nice: 19 },
];

export function presetName(value: number): string | undefined {
  return NICE_PRESETS.find((preset) => preset.nice === value)?.name;
}

export const nice: Setting<number> = {
  flag: 'nice',
  label: 'Nice',
  syntax: '-20 (first in line for a CPU) to 19 (last)',
  parse(text) {
    const value = integerBetween(text, NICE_MIN, NICE_MAX);
    return value === null
      ? invalid(`Nice must be a whole number from -20 to 19, not ${quoted(text)}.`)
      : valid(value);
  },
  format: String,
  describe(value) {
    const name = presetName(value);
    return name ? `${name} (nice ${signed(value)})` : `nice ${signed(value)}`;
  },
  obstacle(value, situation) {
    const { caller, task, current } = situation;
    const owner = isCapableOverTask(situation) ? null : ownerObstacle(situation);
    if (owner) return owner;
    if (value < current.nice && value < lowestNiceUnder(task.niceLimit) && !isCapable(caller)) {
      return needsAdmin(
        `Raising its priority to nice ${signed(value)} takes an administrator (CAP_SYS_NICE): ${describeNiceLimit(task.niceLimit)}.`,
        'EACCES',
      );
    }
    return capabilityObstacle(situation);
  },
};
