import type { ProcessRow } from '../../core/process.ts';
import { describeMatch, describeRuleChange, placeOf, type Rule } from '../../core/rules/rule.ts';
import { type Governance, overriddenKeys, type RuleState } from '../../core/rules/standing.ts';
import { describeChange, formatSetting, sameSetting } from '../../core/settings/full-change.ts';
import { leverKeysOf } from '../../core/settings/levers.ts';
import { keysOf, pick } from '../../core/settings/settings.ts';
import { currentApplier } from './applier-lock.ts';
import { candidateOfRow } from './candidate.ts';
import { Rules } from './rules.ts';

function standing(rules: Rules, rule: Rule, row: ProcessRow): [RuleState, string] {
  const change = rules.changeOf(rule);
  const {
    nice: [nice],
    io: [io],
    policy: [policy],
    resetOnFork: [resetOnFork],
    cpus: [cpus],
  } = row.settings;
  const stat = { id: row.pid, start: row.start, ppid: row.ppid };
  if (nice === undefined || !io || !policy || resetOnFork === undefined || !cpus)
    return ['waiting', ''];
  const now = { nice, io, policy, resetOnFork, cpus };
  const handled = rules.ledgers[rule.scope].get(stat);
  const differing = keysOf(change).filter(
    (key) =>
      !sameSetting(key, change, now) &&
      (key !== 'cpus' || handled?.given.cpus !== formatSetting(key, now)),
  );
  const overridden = overriddenKeys(pick(change, differing), now, rules.originsOf(stat, handled));
  if (overridden.length > 0)
    return [
      'override',
      `It was set to ${describeChange(pick(now, overridden))} by hand or at its launch, and that stands.`,
    ];
  if (handled?.refusal && (differing.length > 0 || leverKeysOf(change).length > 0))
    return ['refused', handled.refusal];
  if (differing.length === 0) return ['applied', ''];
  if (rule.scope === 'system' && !currentApplier('system'))
    return ['waiting', 'The system service is not running.'];
  const uid = process.geteuid?.();
  const isForeign = rule.scope === 'user' && uid !== 0 && row.uid !== uid && row.euid !== uid;
  return isForeign ? ['refused', "Another user's process takes a system rule."] : ['waiting', ''];
}

export function governanceOf(rules: Rules, row: ProcessRow): Governance | null {
  const rule = row.kernel ? null : rules.ruleFor(candidateOfRow(row));
  if (!rule) return null;
  const [state, why] = standing(rules, rule, row);
  const change = describeRuleChange(rule, rules.onlineCpus);
  const whose = rule.scope === 'system' ? 'system rule' : 'rule';
  return {
    state,
    change,
    explanation:
      `The ${whose} for ${describeMatch(rule.match)} (${placeOf(rule)}) says ${change}. ${why}`.trim(),
  };
}
