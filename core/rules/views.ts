import type { Danger } from '../change/dangers.ts';
import { countOf, listOf, printable } from '../text.ts';
import type { Conversion } from './ananicy.ts';
import type { Rule, Scope } from './rule.ts';

// What the window and the command line are told about rules.

export interface ListedRule extends Rule {
  /** This user cannot give what it asks for, so only a system rule can. */
  needsPrivilege: boolean;
  /** In its file. */
  isFirst: boolean;
  isLast: boolean;
}

export interface ServiceStatus {
  /** Rules are applied without the window, also after the next login. */
  isOn: boolean;
  via: 'systemd' | 'autostart';
  /** Who applies this user's rules at this moment. */
  applier: 'window' | 'daemon' | null;
  system: 'running' | 'stopped' | 'not-installed';
}

export interface RulePage {
  total: number;
  /** How many the search left. */
  found: number;
  offset: number;
  rules: ListedRule[];
  problems: string[];
}

export interface RulePreview {
  /** Why it cannot be saved as it is. */
  error: string | null;
  count: number;
  matches: { pid: number; name: string; user: string; command: string }[];
  warnings: string[];
  dangers: Danger[];
  /** Why it has to be a system rule. */
  needsPrivilege: string | null;
}

export interface ImportSummary extends Omit<Conversion, 'rules'> {
  imported: number;
  /** Rules that an ordinary user's daemon cannot apply in full. */
  needPrivilege: number;
  file: string;
  /** An earlier import is in that file. */
  replacesFile: boolean;
}

export function describeImport(summary: ImportSummary, scope: Scope): string[] {
  const { disabled, skipped, replaced, unsupported, needPrivilege } = summary;
  const keys = Object.entries(unsupported).map(([key, count]) => `${printable(key)} (${count})`);
  return [
    disabled.length > 0 &&
      `${countOf(disabled.length, 'rule')} switched off, as too much would depend on them.`,
    skipped.length > 0 && `${countOf(skipped.length, 'line')} skipped.`,
    replaced > 0 && `${countOf(replaced, 'definition')} replaced by a later one of the same name.`,
    keys.length > 0 && `Left out, as Nicety has no such setting: ${listOf(keys, 12)}.`,
    scope === 'user' &&
      needPrivilege > 0 &&
      `${countOf(needPrivilege, 'rule')} can only be applied in full as system rules.`,
  ].filter((line) => line !== false);
}
