import type { ReactNode } from 'react';
import { Modal } from '../controls/modal.tsx';
import { useSession } from './session-store.ts';

const KEYS: [keys: string[], action: string][] = [
  [['↑', '↓', 'Home', 'End', 'PgUp', 'PgDn'], 'Move. With Shift, extend the selection'],
  [['←', '→'], 'Close or open a row'],
  [['Ctrl+↑', 'Ctrl+↓', 'Space'], 'Move without selecting, then add or remove a row'],
  [['Ctrl+A'], 'Select all'],
  [['Menu', 'Shift+F10'], 'Open the priority menu'],
  [['Enter', 'Esc'], 'Open or close the inspector'],
  [['F7', 'F8'], 'Raise or lower the priority by one step'],
  [['Ctrl+Z'], 'Undo the last change'],
  [['Ctrl+F'], 'Search'],
  [['Shift+←', 'Shift+→'], 'On a column heading, resize the column'],
  [['Ctrl++', 'Ctrl+−', 'Ctrl+0'], 'Zoom'],
  [['Ctrl+Q'], 'Quit'],
];

const close = (): void => useSession.setState({ showingKeys: false });

export function KeysDialog(): ReactNode {
  if (!useSession((session) => session.showingKeys)) return null;
  return (
    <Modal
      title="Keyboard shortcuts"
      wide
      onClose={close}
      actions={<button onClick={close}>Close</button>}
    >
      <dl className="key-list" tabIndex={0}>
        {KEYS.map(([keys, action]) => (
          <div key={action}>
            <dt>
              {keys.map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </dt>
            <dd>{action}</dd>
          </div>
        ))}
      </dl>
    </Modal>
  );
}
