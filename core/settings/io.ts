import { integerBetween, invalid, valid } from '../parsed.ts';
import { CAP_SYS_ADMIN } from '../permissions/capabilities.ts';
import { belongsToAnother, capabilityObstacle, isCapable } from '../permissions/rules.ts';
import { needsAdmin } from '../permissions/situation.ts';
import { quoted } from '../text.ts';
import type { Setting } from './definition.ts';

export type IoClass = 'none' | 'rt' | 'be' | 'idle';

export interface IoPriority {
  class: IoClass;
  /** 0 (first) to 7 (last). Always 0 in the classes that have no levels. */
  level: number;
}

export const IO_LEVEL_MAX = 7;
const IO_LEVEL_DEFAULT = 4;

export const IO_CLASS_LABELS: Record<IoClass, string> = {
  none: 'Default',
  rt: 'Real-time',
  be: 'Best effort',
  idle: 'Idle',
};

const SPELLINGS = new Map<string, IoClass>([
  ['none', 'none'],
  ['idle', 'idle'],
  ['be', 'be'],
  ['best-effort', 'be'],
  ['rt', 'rt'],
  ['realtime', 'rt'],
]);

export function hasLevels(ioClass: IoClass): boolean {
  return ioClass === 'be' || ioClass === 'rt';
}

export function ioLabel(value: IoPriority): string {
  const label = IO_CLASS_LABELS[value.class];
  return hasLevels(value.class) ? `${label} ${value.level}` : label;
}

export const io: Setting<IoPriority> = {
  flag: 'io',
  label: 'I/O class',
  syntax: 'none, idle, be[:0-7] or rt[:0-7]',
  parse(text) {
    const [word = '', ...levels] = text.trim().toLowerCase().split(':');
    const ioClass = SPELLINGS.get(word);
    if (!ioClass) return invalid(`The I/O class must be ${io.syntax}, not ${quoted(text)}.`);
    if (!hasLevels(ioClass)) {
      return levels.length === 0
        ? valid({ class: ioClass, level: 0 })
        : invalid(`The I/O class ${word} takes no level; only be and rt do (0 to 7).`);
    }
    if (levels.length === 0) return valid({ class: ioClass, level: IO_LEVEL_DEFAULT });
    const levelText = levels.join(':');
    const level = integerBetween(levelText, 0, IO_LEVEL_MAX);
    return level === null
      ? invalid(`The I/O level must be a whole number from 0 to 7, not ${quoted(levelText)}.`)
      : valid({ class: ioClass, level });
  },
  format: (value) => (hasLevels(value.class) ? `${value.class}:${value.level}` : value.class),
  describe: (value) => `I/O class ${ioLabel(value)}`,
  obstacle(value, situation) {
    const { caller, task } = situation;
    if (isCapable(caller)) return null;
    if (task.uid !== caller.uid && task.uid !== caller.euid) return belongsToAnother(situation);
    if (value.class === 'rt' && !isCapable(caller, CAP_SYS_ADMIN)) {
      return needsAdmin('The real-time I/O class takes an administrator (CAP_SYS_NICE).');
    }
    return capabilityObstacle(situation);
  },
};
