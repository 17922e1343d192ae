import {
  formatSetting,
  type FullChange,
  type FullChangeText,
  sameSetting,
} from '../settings/full-change.ts';
import { keysOf, type SettingKey, type ThreadSettings } from '../settings/settings.ts';

// Which settings a rule leaves alone, and how a process stands with its rule.

/** What a rule has done to one process. */
export interface Handled {
  /** Tells whether the rule has been edited since. */
  rule: string;
  /** Tells which rule it was, whatever its settings. */
  match: string;
  /** Clock ticks since boot. */
  ticks: number;
  before: FullChangeText;
  given: FullChangeText;
  refusal?: string;
}

export type RuleState = 'applied' | 'override' | 'refused' | 'waiting';

export const RULE_STATE_LABELS: Record<RuleState, string> = {
  applied: 'Rule',
  override: 'Override',
  refused: 'Rule refused',
  waiting: 'Rule not applied',
};

/** The rule that governs a process, as its row shows it. Safe to print. */
export interface Governance {
  state: RuleState;
  /** What the rule sets. */
  change: string;
  /** One or two sentences, with its place. */
  explanation: string;
}

export interface Origins {
  /** Values that nobody chose for this process: defaults, and what rules gave its ancestors. */
  unchosen: () => readonly FullChangeText[];
  /** What a rule gave it earlier. */
  given: FullChangeText;
}

/** The settings of the rule for which someone has chosen another value. */
export function overriddenKeys(
  change: FullChange,
  now: ThreadSettings,
  { unchosen, given }: Origins,
): SettingKey[] {
  return keysOf(change).filter((key) => {
    if (sameSetting(key, change, now)) return false;
    const text = formatSetting(key, now);
    return given[key] === undefined
      ? !unchosen().some((values) => values[key] === text)
      : given[key] !== text;
  });
}
