import type { Target } from '../change/target.ts';
import type { FullChangeText } from '../settings/full-change.ts';
import type { LeverKey } from '../settings/levers.ts';
import type { ChangeText } from '../settings/settings.ts';

export const HISTORY_VERSION = 1;

export interface RecordedThread {
  tid: number;
  start: number;
  /** The old value of each setting that the change named for this thread. */
  before: ChangeText;
}

export interface RecordedProcess {
  pid: number;
  start: number;
  name: string;
  /** The process was meant, not single threads, so undo also covers threads started since. */
  whole: boolean;
  threads: RecordedThread[];
}

export interface RecordedLever {
  key: LeverKey;
  /** The autogroup's name, or the unit's cgroup. */
  group: string;
  /** The member through which it was changed. */
  pid: number;
  name: string;
  before: string;
  after: string;
}

/** `passed`: undo had to leave something alone. `blocked`: it was refused and can be tried again. */
export type UndoState = 'undone' | 'reverted' | 'passed' | 'blocked';

export interface ChangeRecord {
  type: 'change';
  version: typeof HISTORY_VERSION;
  time: number;
  /** The boot and PID namespace in which the IDs mean something. */
  boot: string;
  /** Clock ticks since boot, to tell which processes started later. */
  ticks: number;
  source: 'window' | 'command' | 'rule';
  subject: string;
  description: string;
  targets: Target[];
  change: FullChangeText;
}

/** One line of an entry's file. */
export type HistoryRecord =
  | ChangeRecord
  | { type: 'before'; processes: RecordedProcess[] }
  | { type: 'after'; threads: { tid: number; values: ChangeText }[] }
  /** Written ahead of the calls, and again afterwards with only those that moved. */
  | { type: 'levers'; levers: RecordedLever[] }
  | { type: 'undo'; time: number; state: UndoState };

export interface HistoryEntry extends Omit<ChangeRecord, 'type' | 'version'> {
  id: string;
  processes: RecordedProcess[];
  levers: RecordedLever[];
  /** What was read back, by thread ID. Null if the program ended before it could. */
  after: Map<number, ChangeText> | null;
  undo: UndoState | null;
}

/** An entry as lists show it. */
export interface HistoryItem extends Pick<
  HistoryEntry,
  'id' | 'time' | 'source' | 'subject' | 'description' | 'change'
> {
  /** How many threads it changed. */
  threads: number;
  /** How many sessions or units it changed. */
  groups: number;
  pids: number[];
  state: 'applied' | 'interrupted' | 'undone' | 'reverted' | 'not-fully-undone' | 'earlier-boot';
}

export interface HistoryList {
  /** Newest first. */
  entries: HistoryItem[];
  /** Files that could not be read, each with its cause. */
  problems: string[];
}

export const HISTORY_STATE_LABELS: Record<HistoryItem['state'], string> = {
  applied: 'Applied',
  interrupted: 'Interrupted',
  undone: 'Undone',
  reverted: 'Not kept',
  'not-fully-undone': 'Not fully undone',
  'earlier-boot': 'Earlier boot',
};

export function canUndo({ state }: HistoryItem): boolean {
  return state === 'applied' || state === 'interrupted' || state === 'not-fully-undone';
}
