import { fullKeysOf, SPELLINGS } from '../settings/full-change.ts';
import type { Rule } from './rule.ts';

const searchText = new WeakMap<Rule, string>();

function textOf(rule: Rule): string {
  const settings = fullKeysOf(rule.change).map(
    (key) => `${SPELLINGS[key].flag}=${rule.change[key]}`,
  );
  const file = rule.file.slice(rule.file.lastIndexOf('/') + 1);
  return [
    ...Object.values(rule.match),
    ...settings,
    file,
    rule.note,
    rule.enabled ? '' : 'off disabled',
  ]
    .join('\n')
    .toLowerCase();
}

/** The rules that hold every word: in a condition, a setting such as "nice=10", the file's name or the note. */
export function searchRules(rules: readonly Rule[], query: string): readonly Rule[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return rules;
  return rules.filter((rule) => {
    const text = searchText.get(rule) ?? textOf(rule);
    searchText.set(rule, text);
    return words.every((word) => text.includes(word));
  });
}
