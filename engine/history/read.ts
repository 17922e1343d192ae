import type { HistoryEntry, HistoryList } from '../../core/history/entry.ts';
import { itemOf, parseEntry } from '../../core/history/parse-entry.ts';
import { invalid, type Parsed } from '../../core/parsed.ts';
import { printable } from '../../core/text.ts';
import { readBootIdentity } from '../../native-bridge/proc/self.ts';
import { causeOf } from '../file-errors.ts';
import type { HistoryStore } from './store.ts';

export function readEntry(store: HistoryStore, id: string): Parsed<HistoryEntry> {
  let entry: Parsed<HistoryEntry>;
  try {
    entry = parseEntry(id, store.read(id));
  } catch (error) {
    entry = invalid(causeOf(error));
  }
  return entry.ok
    ? entry
    : invalid(`${printable(store.pathOf(id))} cannot be read: ${entry.error}.`);
}

export function listHistory(store: HistoryStore): HistoryList {
  const boot = readBootIdentity();
  const list: HistoryList = { entries: [], problems: [] };
  for (const id of store.ids()) {
    const entry = readEntry(store, id);
    if (entry.ok) list.entries.push(itemOf(entry.value, boot));
    else list.problems.push(entry.error);
  }
  return list;
}
