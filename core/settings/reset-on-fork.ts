import { invalid, valid } from '../parsed.ts';
import { schedulerCallObstacle } from '../permissions/scheduler-call.ts';
import { quoted } from '../text.ts';
import type { Setting } from './definition.ts';

export const resetOnFork: Setting<boolean> = {
  flag: 'reset-on-fork',
  label: 'Reset on fork',
  syntax: 'on or off; on by itself when entering a real-time policy',
  parse(text) {
    const word = text.trim().toLowerCase();
    return word === 'on' || word === 'off'
      ? valid(word === 'on')
      : invalid(`Reset-on-fork must be on or off, not ${quoted(text)}.`);
  },
  format: (value) => (value ? 'on' : 'off'),
  describe: (value) => `reset-on-fork ${resetOnFork.format(value)}`,
  obstacle: (value, situation) => schedulerCallObstacle(situation.current.policy, value, situation),
};
