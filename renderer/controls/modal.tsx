import { Dialog } from '@base-ui/react/dialog';
import type { ReactNode, SyntheticEvent } from 'react';
import { Note } from './note.tsx';
import './modal.css';

interface Props {
  title: string;
  /** A question that must be answered. */
  alert?: boolean;
  /** A click beside it does not close it, as that would lose what was typed. */
  keepsOpen?: boolean;
  wide?: boolean;
  /** Stays in view beside the buttons, however far the body is scrolled. */
  problem?: string | null;
  actions: ReactNode;
  children: ReactNode;
  onClose: () => void;
  onSubmit?: () => void;
}

export function Modal({
  title,
  alert,
  keepsOpen,
  wide,
  problem,
  actions,
  children,
  onClose,
  onSubmit,
}: Props): ReactNode {
  const submit = (event: SyntheticEvent): void => {
    event.preventDefault();
    onSubmit?.();
  };
  return (
    <Dialog.Root open disablePointerDismissal={alert ?? keepsOpen} onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Backdrop className="backdrop" />
        <Dialog.Popup
          className={wide ? 'modal wide' : 'modal'}
          role={alert ? 'alertdialog' : 'dialog'}
        >
          <Dialog.Title>{title}</Dialog.Title>
          <form noValidate onSubmit={submit}>
            {alert ? (
              <Dialog.Description render={<div />} className="modal-body">
                {children}
              </Dialog.Description>
            ) : (
              <div className="modal-body">{children}</div>
            )}
            {problem && <Note tone="bad">{problem}</Note>}
            <div className="actions">{actions}</div>
          </form>
        </Dialog.Popup>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
