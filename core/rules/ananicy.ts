import { invalid, type Parsed } from '../parsed.ts';
import { parseCpuList } from '../settings/cpu-list.ts';
import { type FullChangeText, fullKeysOf } from '../settings/full-change.ts';
import { listOf, quoted } from '../text.ts';
import { inheritanceOf } from './inheritance.ts';
import { checkDraft, isTable, type RuleTable } from './read-rule.ts';
import type { RuleDraft } from './rule.ts';

// Reads the rule format of ananicy and ananicy-cpp: one JSON object a line.

export interface SourceFile {
  file: string;
  text: string;
}

export interface ImportNote {
  name?: string;
  file: string;
  line: number;
  reason: string;
}

export interface Conversion {
  rules: RuleDraft[];
  /** Kept, but switched off. */
  disabled: ImportNote[];
  /** Not understood, or left with nothing to set. */
  skipped: ImportNote[];
  /** Definitions that a later one of the same name took the place of. */
  replaced: number;
  /** For each key that has no counterpart here, how often it was met. */
  unsupported: Record<string, number>;
}

interface Definition {
  fields: RuleTable;
  file: string;
  line: number;
}

const SUPPORTED = new Set([
  'name',
  'type',
  'nice',
  'sched',
  'rtprio',
  'ioclass',
  'ionice',
  'cpuset',
]);

function definitionsIn({ file, text }: SourceFile, skipped: ImportNote[]): Definition[] {
  return text.split('\n').flatMap((raw, index) => {
    const content = raw.trim();
    if (content === '' || content.startsWith('#')) return [];
    const place = { file, line: index + 1 };
    try {
      const fields: unknown = JSON.parse(
        content.slice(content.indexOf('{'), content.lastIndexOf('}') + 1),
      );
      if (isTable(fields)) return { ...place, fields };
    } catch {
      // Reported below, as for a line that is JSON but no object.
    }
    skipped.push({ ...place, reason: `This is not a JSON object: ${quoted(content)}.` });
    return [];
  });
}

function wordOf(value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined;
  return (typeof value === 'string' ? value : JSON.stringify(value)).trim().toLowerCase();
}

function changeOf(fields: RuleTable, unsupported: (key: string) => void): FullChangeText {
  const [level, sched, cpuset] = [fields.ionice, fields.sched, fields.cpuset].map(wordOf);
  const ioClass = wordOf(fields.ioclass) ?? (level === undefined ? undefined : 'be');
  const change: FullChangeText = { nice: wordOf(fields.nice) };
  // ananicy-cpp reads a class without a level as level 0.
  if (ioClass)
    change.io = ioClass === 'idle' || ioClass === 'none' ? ioClass : `${ioClass}:${level ?? 0}`;
  if (sched === 'iso') unsupported('sched=iso');
  else
    change.policy =
      sched === 'fifo' || sched === 'rr' ? `${sched}:${wordOf(fields.rtprio) ?? 1}` : sched;
  if (cpuset && cpuset !== 'all' && !parseCpuList(cpuset)) unsupported('cpuset=NAME');
  else change.cpus = cpuset;
  return change;
}

function reasonToDisable({ match, change }: RuleDraft): string | undefined {
  const inheritance = inheritanceOf(match.name ?? '');
  if (inheritance?.isLogin) return inheritance.message;
  return /^(fifo|rr):/.test(change.policy ?? '')
    ? 'It grants real-time, and a busy real-time program can freeze the desktop.'
    : undefined;
}

/** The files must be in the order in which ananicy reads them: a later definition replaces an earlier one. */
export function convertAnanicy(
  files: readonly SourceFile[],
  onlineCpus: readonly number[],
): Conversion {
  const skipped: ImportNote[] = [];
  const counts = new Map<string, number>();
  const count = (key: string): void => void counts.set(key, (counts.get(key) ?? 0) + 1);
  const definitions = (ending: string): Definition[] =>
    files
      .filter(({ file }) => file.endsWith(ending))
      .flatMap((each) => definitionsIn(each, skipped));
  const types = new Map(definitions('.types').map(({ fields }) => [wordOf(fields.type), fields]));
  definitions('.cgroups').forEach(() => count('cgroup'));

  const convert = (own: RuleTable): Parsed<RuleDraft> => {
    if (typeof own.name !== 'string' || own.name === '') return invalid('It has no name.');
    const type = own.type === undefined ? {} : types.get(wordOf(own.type));
    if (!type)
      return invalid(
        `There is no type ${quoted(typeof own.type === 'string' ? own.type : JSON.stringify(own.type))}.`,
      );
    const fields = { ...type, ...own };
    const foreign = Object.keys(fields).filter((key) => !SUPPORTED.has(key));
    foreign.forEach(count);
    const change = changeOf(fields, count);
    if (fullKeysOf(change).length === 0)
      return invalid(
        `It sets nothing that Nicety supports${foreign.length > 0 ? `, only ${listOf(foreign.map(quoted))}` : ''}.`,
      );
    return checkDraft(
      { match: { name: own.name }, change, effective: false, enabled: true },
      onlineCpus,
    );
  };

  const latest = new Map<unknown, { draft: RuleDraft; file: string; line: number }>();
  let replaced = 0;
  for (const { fields, ...place } of definitions('.rules')) {
    const draft = convert(fields);
    if (!draft.ok)
      skipped.push({
        ...(typeof fields.name === 'string' && { name: fields.name }),
        ...place,
        reason: draft.error,
      });
    else {
      if (latest.has(fields.name)) replaced++;
      latest.set(fields.name, { draft: draft.value, ...place });
    }
  }
  const disabled: ImportNote[] = [];
  const rules = [...latest.values()].map(({ draft, ...place }) => {
    const reason = reasonToDisable(draft);
    if (reason) disabled.push({ name: draft.match.name, ...place, reason });
    return reason ? { ...draft, enabled: false, note: reason } : draft;
  });
  return { rules, disabled, skipped, replaced, unsupported: Object.fromEntries(counts) };
}
