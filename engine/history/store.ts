// One append-only file for each change. Creating a file is atomic, so the window and any number
// of commands can write at once without a lock.
import { appendFileSync, readFileSync, statSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errnoCode } from '../../core/errors.ts';
import type { HistoryRecord, UndoState } from '../../core/history/entry.ts';
import { listDirectory } from '../../native-bridge/kernel-file.ts';
import { makeDirectory } from '../directories.ts';
import { causeOf } from '../file-errors.ts';
import { stateDirectory } from '../paths.ts';

export const ENTRIES_MAX = 200;
const TOTAL_BYTES_MAX = 32 << 20;

function linesOf(records: readonly HistoryRecord[]): string {
  // The leading newline keeps a record apart from a torn one before it.
  return records.map((record) => `\n${JSON.stringify(record)}\n`).join('');
}

export class HistoryStore {
  /** Entries that the disk would not take. They can be undone for as long as this process lives. */
  private readonly unsaved = new Map<string, { text: string; cause: string }>();
  private lastUnsaved = 0;

  constructor(
    readonly directory: string = join(stateDirectory(), 'history'),
    /** What each of its IDs starts with. */
    readonly prefix = '',
  ) {}

  /** Newest first. */
  ids(): string[] {
    const pattern = new RegExp(`^(${this.prefix}[1-9]\\d{0,14})\\.jsonl$`);
    const saved = listDirectory(this.directory).flatMap((name) => pattern.exec(name)?.[1] ?? []);
    return [...new Set([...saved, ...this.unsaved.keys()])].toSorted(
      (a, b) => this.numberOf(b) - this.numberOf(a),
    );
  }

  /** Starts an entry and returns its ID. */
  create(records: readonly HistoryRecord[]): string {
    const text = linesOf(records);
    const existing = this.ids();
    for (
      let number = Math.max(this.numberOf(existing[0] ?? ''), this.lastUnsaved) + 1;
      ;
      number++
    ) {
      const id = `${this.prefix}${number}`;
      try {
        makeDirectory(this.directory, 0o700);
        writeFileSync(this.pathOf(id), text, { flag: 'wx', mode: 0o600 });
      } catch (error) {
        if (errnoCode(error) === 'EEXIST' && this.size(id) !== null) continue;
        this.deleteFile(id);
        this.unsaved.set(id, { text, cause: causeOf(error) });
        this.lastUnsaved = number;
      }
      this.prune(existing, text.length);
      return id;
    }
  }

  append(id: string, record: HistoryRecord): void {
    const text = linesOf([record]);
    const unsaved = this.unsaved.get(id);
    if (unsaved) {
      unsaved.text += text;
      return;
    }
    // Another writer may have pruned the entry, and appending must not bring back half of it.
    if (this.size(id) === null) return;
    try {
      appendFileSync(this.pathOf(id), text);
    } catch (error) {
      this.unsaved.set(id, { text: this.read(id) + text, cause: causeOf(error) });
    }
  }

  mark(id: string, state: UndoState): void {
    this.append(id, { type: 'undo', time: Date.now(), state });
  }

  /** Throws if the file cannot be read. */
  read(id: string): string {
    const unsaved = this.unsaved.get(id);
    if (unsaved) return unsaved.text;
    if ((this.size(id) ?? 0) > TOTAL_BYTES_MAX) throw new Error('it is larger than 32 MiB');
    return readFileSync(this.pathOf(id), 'utf8');
  }

  /** Why the entry is not on disk in full, if it is not. */
  problemSaving(id: string): string | undefined {
    return this.unsaved.get(id)?.cause;
  }

  remove(id: string): void {
    this.unsaved.delete(id);
    this.deleteFile(id);
  }

  pathOf(id: string): string {
    return join(this.directory, `${id}.jsonl`);
  }

  private numberOf(id: string): number {
    return Number(id.slice(this.prefix.length));
  }

  private size(id: string): number | null {
    try {
      return statSync(this.pathOf(id)).size;
    } catch {
      return null;
    }
  }

  private deleteFile(id: string): void {
    try {
      unlinkSync(this.pathOf(id));
    } catch {
      // Already gone, or on a disk that takes no change; `create` reports the latter.
    }
  }

  private prune(olderIds: readonly string[], newBytes: number): void {
    let bytes = newBytes;
    olderIds.forEach((id, index) => {
      bytes += this.size(id) ?? 0;
      if (index + 1 >= ENTRIES_MAX || bytes > TOTAL_BYTES_MAX) this.remove(id);
    });
  }
}

export function ruleHistory(): HistoryStore {
  return new HistoryStore(join(stateDirectory(), 'rule-history'), 'r');
}
