import { headlineOf, mergeReports, type Report } from '../../core/change/report.ts';
import type { Target } from '../../core/change/target.ts';
import { groupBy, memoised } from '../../core/collections.ts';
import { matchIdentity, type Rule } from '../../core/rules/rule.ts';
import type { Handled } from '../../core/rules/standing.ts';
import {
  formatSetting,
  type FullChangeText,
  type FullKey,
  fullKeysOf,
  parseChange,
} from '../../core/settings/full-change.ts';
import { keysOf } from '../../core/settings/settings.ts';
import { processCount } from '../../core/text.ts';
import { leverGroupOf, readLever } from '../../native-bridge/levers.ts';
import type { Stat } from '../../native-bridge/proc/stat.ts';
import { readThreadSettings } from '../../native-bridge/thread-settings.ts';
import { applyChange } from '../change/change.ts';
import { readAllLeaders } from '../change/resolve.ts';
import { Engine } from '../engine.ts';
import { digestOf, Rules } from './rules.ts';

// Takes back what a rule did to the processes that still run.

export interface Restoration {
  stat: Stat;
  change: FullChangeText;
}

async function currentText(key: FullKey, pid: number): Promise<string | null> {
  if (key !== 'groupNice' && key !== 'cpuWeight')
    return formatSetting(key, readThreadSettings(pid) ?? {});
  const group = leverGroupOf(key, pid);
  return formatSetting(key, (group.ok && (await readLever(key, pid, group.value.id))) || {});
}

/** Covers what they have started since, which inherited it. A value changed by hand is left alone. */
export async function planRestore(
  rules: Rules,
  rule: Pick<Rule, 'scope' | 'match'>,
): Promise<Restoration[]> {
  const match = digestOf(matchIdentity(rule.match));
  const all = new Map(readAllLeaders().map((stat) => [stat.id, stat]));
  const handledOf = memoised((stat: Stat) => rules.ledgers[rule.scope].get(stat));
  const restorations: Restoration[] = [];
  for (const stat of all.values()) {
    const inherited = (): Handled | null => {
      for (let [heir, depth] = [stat, 0]; depth < all.size; depth++) {
        const parent = all.get(heir.ppid);
        const handled = parent && handledOf(parent);
        if (!parent) break;
        if (handled?.match === match && fullKeysOf(handled.before).length > 0)
          return handled.ticks <= heir.start ? handled : null;
        heir = parent;
      }
      return null;
    };
    const own = handledOf(stat);
    if (own && own.match !== match) continue;
    const handled = own && fullKeysOf(own.before).length > 0 ? own : inherited();
    const change: FullChangeText = {};
    for (const key of handled === own
      ? fullKeysOf(own?.before ?? {})
      : keysOf(handled?.before ?? {})) {
      if ((await currentText(key, stat.id)) === handled?.given[key])
        change[key] = handled?.before[key];
    }
    if (fullKeysOf(change).length > 0) restorations.push({ stat, change });
  }
  return restorations;
}

/** As a change by hand: it may ask for a password, and it can be undone. */
export async function restoreProcesses(
  engine: Engine,
  rules: Rules,
  rule: Pick<Rule, 'scope' | 'match'>,
  elevate: boolean,
): Promise<Report> {
  const restorations = await planRestore(rules, rule);
  const reports: Report[] = [];
  let mayAsk = elevate;
  for (const alike of groupBy(restorations, ({ change }) => JSON.stringify(change)).values()) {
    const change = parseChange(alike[0]?.change ?? {}, rules.onlineCpus);
    if (!change.ok) continue;
    const targets = alike.map(({ stat }): Target => ({
      kind: 'process',
      id: stat.id,
      start: stat.start,
    }));
    const report = await applyChange(engine, {
      targets,
      change: change.value,
      elevate: mayAsk,
      confirm: true,
    });
    if (report.status === 'done')
      for (const { stat } of alike) rules.ledgers[rule.scope].forget(stat);
    else mayAsk &&= engine.elevation.state !== 'locked';
    reports.push({ ...report, warnings: [] });
  }
  const merged = mergeReports(reports);
  const phrases = { done: 'restored', already: 'already restored', notDone: 'not restored' };
  const headline =
    reports.length > 0
      ? headlineOf(processCount(restorations.length), phrases, merged.results)
      : 'No running process has anything left of that rule.';
  return { ...merged, headline };
}
