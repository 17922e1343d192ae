import { undo } from '../changes/change-store.ts';
import { useSession } from './session-store.ts';

export const SEARCH_ID = 'search';

function isTextField(target: EventTarget | null): target is HTMLInputElement {
  return target instanceof HTMLInputElement && ['text', 'search', 'number'].includes(target.type);
}

function focusSearch(): void {
  if (!document.getElementById(SEARCH_ID)) useSession.setState({ page: 'processes' });
  // After the page has been drawn, if it had to be switched to.
  queueMicrotask(() => {
    const field = document.getElementById(SEARCH_ID);
    if (isTextField(field)) field.select();
    field?.focus();
  });
}

/** The keys that work anywhere in the window. */
export function handleShortcut(event: KeyboardEvent): void {
  if (event.defaultPrevented || document.querySelector('[role=dialog], [role=alertdialog]')) return;
  const key = event.key.toLowerCase();
  const typing = isTextField(event.target);
  if (event.ctrlKey && key === 'f') focusSearch();
  else if (event.ctrlKey && key === 'z' && !event.shiftKey && !typing) {
    // A held key would walk back through the whole history.
    if (!event.repeat) void undo(null);
  } else if (key === '?' && !typing) useSession.setState({ showingKeys: true });
  else return;
  event.preventDefault();
}
