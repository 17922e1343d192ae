import { setHold } from './table-store.ts';

/** How long after its last move the pointer still counts as aiming at a row. */
const AIMING_MS = 1500;

let timer: ReturnType<typeof setTimeout> | undefined;

export function releasePointerHold(): void {
  clearTimeout(timer);
  setHold('pointer', false);
}

export function holdForPointer(): void {
  clearTimeout(timer);
  setHold('pointer', true);
  timer = setTimeout(releasePointerHold, AIMING_MS);
}
