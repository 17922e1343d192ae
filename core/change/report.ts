import { groupBy, uniqueBy } from '../collections.ts';
import type { Access } from '../permissions/plan.ts';
import type { FullChangeText, FullKey } from '../settings/full-change.ts';
import { LEVERS } from '../settings/levers.ts';
import { countOf, listOf, printable } from '../text.ts';
import type { Target } from './target.ts';

export type Outcome = 'applied' | 'unchanged' | 'denied' | 'gone' | 'skipped' | 'failed';

/** What became of one setting of one thread. */
export interface ThreadResult {
  /** Null where the target matched nothing. */
  pid: number | null;
  tid: number | null;
  name: string | null;
  setting: FullKey;
  outcome: Outcome;
  errno?: string;
  message?: string;
  before?: string;
  /** What the kernel reports now. */
  value?: string;
  /** In a dry run: what the change would take, and whether this user could undo it alone. */
  access?: Access;
  reversible?: boolean;
}

export interface Warning {
  code:
    | 'no-effect'
    | 'limited-effect'
    | 'unknown-effect'
    | 'affects-siblings'
    | 'one-way'
    | 'no-history'
    | 'still-starting'
    | 'needs-confirmation';
  message: string;
}

/** A further change that would make this one count. */
export interface Offer {
  label: string;
  /** What else it would touch or take. */
  note?: string;
  targets: Target[];
  change: FullChangeText;
}

export type Status = 'done' | 'partial' | 'failed';

/** A report without its per-thread results, which the window has no use for. */
export interface Summary {
  /** The history entry; null when nothing changed. */
  id: string | null;
  status: Status;
  headline: string;
  /** One line for each distinct cause, with the processes it concerns. */
  details: string[];
  warnings: Warning[];
  offer?: Offer;
}

export interface Report extends Summary {
  results: ThreadResult[];
}

function succeeded({ outcome }: ThreadResult): boolean {
  return outcome === 'applied' || outcome === 'unchanged';
}

export function statusOf(results: readonly ThreadResult[]): Status {
  const done = results.filter(succeeded).length;
  if (done === 0) return 'failed';
  return done === results.length ? 'done' : 'partial';
}

export function detailsOf(results: readonly ThreadResult[]): string[] {
  const explained = results.filter((result) => result.message !== undefined);
  return [...groupBy(explained, (result) => result.message)].map(([message, group]) => {
    const names = group.flatMap(({ name, pid }) =>
      name === null ? [] : `${printable(name)} (${pid})`,
    );
    return names.length > 0 ? `${listOf([...new Set(names)])}: ${message}` : (message ?? '');
  });
}

function threadCount(results: readonly ThreadResult[]): number {
  return new Set(results.flatMap(({ tid }) => tid ?? [])).size;
}

/** `done` and `notDone` are the verb phrases: "set to Low", "was not changed". */
export function headlineOf(
  subject: string,
  phrases: { done: string; already: string; notDone: string },
  results: readonly ThreadResult[],
): string {
  const applied = results.filter(({ outcome }) => outcome === 'applied');
  const status = statusOf(results);
  if (applied.length === 0)
    return `${subject} ${status === 'done' ? phrases.already : phrases.notDone}.`;
  const changed = threadCount(applied.filter(({ setting }) => !Object.hasOwn(LEVERS, setting)));
  if (changed === 0) return `${subject} ${status === 'done' ? '' : 'partly '}${phrases.done}.`;
  const threads = countOf(changed, 'thread');
  return status === 'done'
    ? `${subject} ${phrases.done} on ${threads}.`
    : `${subject} partly ${phrases.done}: ${threads} changed.`;
}

/** Several changes as one. Its ID is that of the last. */
export function mergeReports(reports: readonly Report[]): Report {
  const results = reports.flatMap((report) => report.results);
  return {
    id: reports.findLast(({ id }) => id !== null)?.id ?? null,
    status: results.length === 0 ? 'done' : statusOf(results),
    headline: reports.map(({ headline }) => headline).join('\n'),
    details: detailsOf(results),
    warnings: uniqueBy(
      reports.flatMap(({ warnings }) => warnings),
      ({ message }) => message,
    ),
    results,
  };
}
