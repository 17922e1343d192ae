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

export function mergeSpreads(spreads: readonly Spread[]): Spread {
  return spreadFrom(<K extends SettingKey>(key: K) =>
    spreads.flatMap((spread): ThreadSettings[K][] => spread[key]),
  );
}

/** The value that all threads share, if they do. */
export function sharedValue<T>(values: readonly T[]): T | undefined {
  return values.length === 1 ? values[0] : undefined;
}
