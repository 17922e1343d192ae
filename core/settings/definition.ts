import type { Parsed } from '../parsed.ts';
import type { Obstacle, Situation } from '../permissions/situation.ts';

/** How the values of one setting are written and read. */
export interface Spelling<T> {
  /** Its command-line flag, without the dashes. */
  flag: string;
  label: string;
  /** The accepted values, for help texts. */
  syntax: string;
  parse(text: string, onlineCpus: readonly number[]): Parsed<T>;
  /** The canonical spelling: `parse` reads it back, and equal values give equal text. */
  format(value: T): string;
  /** The value as a phrase that completes "set to …". */
  describe(value: T): string;
}

/** Everything about one setting of a thread that does not need the kernel. */
export interface Setting<T> extends Spelling<T> {
  /** Why the kernel would refuse to go from the current value to this one, if it would. */
  obstacle(value: T, situation: Situation): Obstacle | null;
}
