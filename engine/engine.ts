import type { ChangeRecord } from '../core/history/entry.ts';
import { Elevation, type Prompt } from './elevation/elevation.ts';
import type { Trials } from './elevation/trials.ts';
import { HistoryStore, ruleHistory } from './history/store.ts';

/** What the window, the command line and the rules each bring to the one path of a change. */
export class Engine {
  /** Where this engine records. */
  readonly history: HistoryStore;
  /** Rules have a history of their own, so that they cannot crowd out the changes made by hand. */
  readonly histories = { manual: new HistoryStore(), rules: ruleHistory() };
  readonly elevation: Elevation;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly source: ChangeRecord['source'],
    prompt: Prompt,
    /** Where given, real-time is granted on trial. */
    readonly trials: Trials | null = null,
  ) {
    this.history = source === 'rule' ? this.histories.rules : this.histories.manual;
    this.elevation = new Elevation(prompt);
  }

  /** Processes that a group does not drag in: helpers, and a command that is about to exit. */
  bystanders(): Set<number> {
    return new Set([
      ...(this.source === 'command' ? [process.pid] : []),
      ...this.elevation.helperPids(),
      ...(this.trials?.helperPids() ?? []),
    ]);
  }

  /** One change at a time, so that each records what the one before it left. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => null);
    return result;
  }
}
