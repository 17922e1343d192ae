import { uniqueBy } from '../collections.ts';
import { type SettingKey, SETTINGS, type ThreadSettings } from './settings.ts';

/** The distinct values of each setting among some threads, the first thread's first. */
export type Spread = { [K in SettingKey]: ThreadSettings[K][] };

function spreadFrom(valuesOf: <K extends SettingKey>(key: K) => ThreadSettings[K][]): Spread {
  const distinct = <K extends SettingKey>(key: K): ThreadSettings[K][] => {
    const values = valuesOf(key);
    return values.length < 2 ? values : uniqueBy(values, (value) => SETTINGS[key].format(value));
  };
  return {
    nice: distinct('nice'),
    io: distinct('io'),
    policy: distinct('policy'),
    resetOnFork: distinct('resetOnFork'),
    cpus: distinct('cpus'),
  };
}

export function spreadOf(threads: readonly ThreadSettings[]): Spread {
  return spreadFrom((key) => threads.map((thread) => thread[key]));
}

const KNOWN_MAX = 1000;
const known = new Map<string, Spread>();

/** Nearly all processes have the same settings. As one object they take no room, and merge at once. */
export function interned(spread: Spread): Spread {
  const key = JSON.stringify(spread);
  const same = known.get(key);
  if (same) return same;
  if (known.size >= KNOWN_MAX) known.clear();
  known.set(key, spread);
  return spread;
}

export function mergeSpreads(all: readonly Spread[]): Spread {
  const [first] = all;
  if (first && all.every((spread) => spread === first)) return first;
  const spreads = [...new Set(all)];
  return spreadFrom(<K extends SettingKey>(key: K) =>
    spreads.flatMap((spread): ThreadSettings[K][] => spread[key]),
  );
}

/** The value that all threads share, if they do. */
export function sharedValue<T>(values: readonly T[]): T | undefined {
  return values.length === 1 ? values[0] : undefined;
}
