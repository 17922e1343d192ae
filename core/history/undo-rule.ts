export type UndoVerdict = 'restore' | 'already' | 'changed-since' | 'untouched';

/** What undo does with one setting of one thread. All values are canonical text. */
export function undoVerdict(values: { before: string; after: string; now: string }): UndoVerdict {
  if (values.before === values.after) return 'untouched';
  if (values.now === values.after) return 'restore';
  return values.now === values.before ? 'already' : 'changed-since';
}
