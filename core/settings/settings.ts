import { invalid, type Parsed, valid } from '../parsed.ts';
import { listOf, quoted } from '../text.ts';
import { cpus } from './cpus.ts';
import type { Setting } from './definition.ts';
import { io, type IoPriority } from './io.ts';
import { nice } from './nice.ts';
import { isRealtime, policy, type Policy } from './policy.ts';
import { resetOnFork } from './reset-on-fork.ts';

export interface ThreadSettings {
  nice: number;
  io: IoPriority;
  policy: Policy;
  resetOnFork: boolean;
  cpus: readonly number[];
}

export type SettingKey = keyof ThreadSettings;

/** The settings to change. One that is absent is left alone. */
export type Change = Partial<ThreadSettings>;

/** A change as it crosses a process boundary or is stored: each value spelt as its flag takes it. */
export type ChangeText = Partial<Record<SettingKey, string>>;

export const SETTINGS: { [K in SettingKey]: Setting<ThreadSettings[K]> } = {
  nice,
  io,
  policy,
  resetOnFork,
  cpus,
};

/** "Run in background". */
export const BACKGROUND: Change = {
  nice: 19,
  io: { class: 'idle', level: 0 },
  policy: { name: 'batch' },
};

export function isSettingKey(key: string): key is SettingKey {
  return Object.hasOwn(SETTINGS, key);
}

export const SETTING_KEYS: readonly SettingKey[] = Object.keys(SETTINGS).filter(isSettingKey);

export function keysOf(change: Change | ChangeText): SettingKey[] {
  return SETTING_KEYS.filter((key) => change[key] !== undefined);
}

export function pick(from: Change, keys: readonly SettingKey[]): Change {
  return Object.fromEntries(keys.map((key) => [key, from[key]]));
}

function render<K extends SettingKey>(key: K, from: Change, how: 'format' | 'describe'): string {
  const value: ThreadSettings[K] | undefined = from[key];
  return value === undefined ? '' : SETTINGS[key][how](value);
}

export function formatSetting(key: SettingKey, from: Change): string {
  return render(key, from, 'format');
}

export function sameSetting(key: SettingKey, a: Change, b: Change): boolean {
  return formatSetting(key, a) === formatSetting(key, b);
}

export function formatChange(change: Change): ChangeText {
  return Object.fromEntries(keysOf(change).map((key) => [key, formatSetting(key, change)]));
}

/** A phrase that completes "set to …". */
export function describeChange(change: Change): string {
  const phrases = keysOf(change).map((key) => render(key, change, 'describe'));
  return listOf(phrases, phrases.length);
}

/** Validates a change from any source: flags, the window, the helper's input, the history. */
export function parseChange(text: object, onlineCpus: readonly number[]): Parsed<Change> {
  const change: Change = {};
  for (const [key, value] of Object.entries(text)) {
    if (!isSettingKey(key)) return invalid(`There is no setting ${quoted(key)}.`);
    if (value === undefined) continue;
    if (typeof value !== 'string') return invalid(`${SETTINGS[key].label} must be given as text.`);
    const parsed = SETTINGS[key].parse(value, onlineCpus);
    if (!parsed.ok) return parsed;
    Object.assign(change, { [key]: parsed.value });
  }
  return keysOf(change).length > 0 ? valid(change) : invalid('Name at least one setting.');
}

/** Entering a real-time policy turns reset-on-fork on, so that children do not inherit it. */
export function withImpliedSettings(change: Change, current: ThreadSettings): Change {
  const entersRealtime =
    change.policy && isRealtime(change.policy) && change.policy.name !== current.policy.name;
  return entersRealtime ? { ...change, resetOnFork: change.resetOnFork ?? true } : change;
}

/** The settings that differ from the current ones, in an order that the kernel accepts. */
export function writeOrder(change: Change, current: ThreadSettings): SettingKey[] {
  // A deadline thread needs every CPU: widen before entering, and leave before narrowing.
  const order: SettingKey[] =
    current.policy.name === 'deadline'
      ? ['nice', 'io', 'policy', 'resetOnFork', 'cpus']
      : ['nice', 'io', 'cpus', 'policy', 'resetOnFork'];
  return order.filter((key) => change[key] !== undefined && !sameSetting(key, change, current));
}

export function grantsRealtime(change: Change, current: ThreadSettings): boolean {
  return (
    change.policy !== undefined &&
    isRealtime(change.policy) &&
    !sameSetting('policy', change, current)
  );
}
